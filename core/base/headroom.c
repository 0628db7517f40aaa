#include "core/base/headroom.h"

#include "core/base/pages.h"
#include "core/base/system.h"

#include <math.h>
#include <stdio.h>

/* Asking the kernel what is free costs more than a smaller allocation does. */
#define CHECKED_BYTES 16e6
/* What is left for the pieces that are under way: this, or an eighth of a small machine. */
#define RESERVE_BYTES 256e6
/* A process that grows by less is not the one that fills the machine, and may still save its work.
 */
#define HARMLESS_GROWTH 4e6
/* Faster than all cores together touch new pages. */
#define BYTES_PER_MILLISECOND 20e6
/* A look costs tens of microseconds, and other programs take memory too. */
#define SHORTEST_PAUSE_MILLISECONDS 0.1
#define LONGEST_PAUSE_MILLISECONDS 50.0

/* Memory belongs to the process, so all threads and contexts share one watch. */
static struct {
    _Atomic double next_look;     /* on the clock of dy_milliseconds */
    _Atomic double safe_resident; /* the process's size when there was last room to spare */
} watch = {.safe_resident = INFINITY};

dy_size_text dy_spell_size(double bytes) {
    static const char *const units[] = {"kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (bytes /= 1000; bytes >= 1000 && unit + 1 < DY_COUNT(units); unit++)
        bytes /= 1000;
    dy_size_text spelt;
    snprintf(spelt.text, sizeof spelt.text, "%.1f %s", bytes, units[unit]);
    return spelt;
}

/* Spare pages may never have been touched, so only the kernel can say what they are worth. */
static double available_for(double wanted) {
    double available = (double)dy_available_memory();
    if (wanted < available)
        return available;
    dy_trim_spare(0);
    return (double)dy_available_memory();
}

bool dy_memory_admits(dy_context *cx, double bytes, const char *what) {
    if (bytes < CHECKED_BYTES)
        return true;
    double available = available_for(bytes);
    if (bytes < available)
        return true;
    dy_set_error(cx, DY_NO_MEMORY, "out of memory: %s needs %s, and %s is available", what,
                 dy_spell_size(bytes).text, dy_spell_size(available).text);
    return false;
}

bool dy_memory_lasts(dy_context *cx) {
    if (dy_milliseconds() < watch.next_look)
        return true;
    double available = (double)dy_available_memory(), resident = (double)dy_resident_memory();
    double reserve = fmin(RESERVE_BYTES, (available + resident) / 8);
    if (available <= reserve) {
        available = available_for(reserve);
        resident = (double)dy_resident_memory();
    }
    if (available > reserve || resident < watch.safe_resident)
        watch.safe_resident = resident;
    if (available > reserve || resident <= watch.safe_resident + HARMLESS_GROWTH) {
        double pause = (available - reserve) / BYTES_PER_MILLISECOND;
        watch.next_look = dy_milliseconds() + fmin(fmax(pause, SHORTEST_PAUSE_MILLISECONDS),
                                                   LONGEST_PAUSE_MILLISECONDS);
        return true;
    }
    dy_set_error(cx, DY_NO_MEMORY, "out of memory: stopped with %s in use and only %s left",
                 dy_spell_size(resident).text, dy_spell_size(available).text);
    return false;
}
