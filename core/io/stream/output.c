#include "core/io/stream/output.h"

#include "core/base/parallel.h"
#include "core/io/stream/descriptor.h"
#include "core/io/stream/packer.h"
#include "core/io/stream/path.h"
#include "core/io/stream/target.h"

#include <errno.h>
#include <unistd.h>

enum {
    PENDING_BYTES = 1 << 16,
    RUN_CELLS = 1 << 15,
    RUNS_PER_THREAD = 4,
};

typedef struct {
    const char *path;
    dy_target *target; /* NULL when the file is to be removed */
} companion;

struct dy_output {
    const char *home; /* see dy_output_path */
    dy_target *target;
    dy_packer *packer; /* NULL without compression */
    dy_buffer *companions;
    size_t pending_size;
    char pending[PENDING_BYTES];
};

static companion *companions_of(const dy_output *output, size_t *count) {
    *count = output->companions ? output->companions->size / sizeof(companion) : 0;
    return *count ? (companion *)(void *)output->companions->data : NULL;
}

static void destroy_output(void *object) {
    dy_output *output = object;
    dy_release(output->packer);
    size_t count = 0;
    companion *companions = companions_of(output, &count);
    for (size_t i = 0; i < count; i++) {
        dy_release(companions[i].path);
        dy_release(companions[i].target);
    }
    dy_release(output->companions);
    dy_release(output->target);
    dy_release(output->home);
}

static bool has_sidecar(dy_context *cx, const char *path) {
    dy_sidecar_paths paths;
    return dy_name_sidecars(cx, path, &paths) &&
           (access(paths.by_name, F_OK) == 0 || access(paths.by_stem, F_OK) == 0);
}

static const char *find_home(dy_context *cx, const dy_target *target, const char *path) {
    bool is_link = target->path && strcmp(target->path, path) != 0;
    return is_link && has_sidecar(cx, path) ? dy_copy_text(cx, path, strlen(path)) : target->path;
}

dy_output *dy_output_open(dy_context *cx, const char *path) {
    dy_output *output = dy_object(cx, sizeof *output, destroy_output);
    if (!output)
        return NULL;
    output->companions = dy_retain(dy_buffer_new(cx));
    output->target = output->companions ? dy_retain(dy_target_open(cx, path)) : NULL;
    if (!output->target)
        return NULL;
    output->home = dy_retain(find_home(cx, output->target, path));
    if (dy_failed(cx))
        return NULL;
    if (dy_path_packing(path) != DY_UNPACKED)
        output->packer = dy_retain(dy_packer_new(cx, path, output->target->descriptor));
    return dy_failed(cx) ? NULL : output;
}

static bool put(dy_context *cx, dy_output *output, const void *bytes, size_t size) {
    if (!output->packer)
        return dy_write_all(cx, output->target->descriptor, bytes, size);
    return size == 0 || dy_packer_write(cx, output->packer, bytes, size);
}

static bool flush(dy_context *cx, dy_output *output) {
    size_t size = output->pending_size;
    output->pending_size = 0;
    return put(cx, output, output->pending, size);
}

bool dy_output_write(dy_context *cx, dy_output *output, const void *bytes, size_t size) {
    if (size > PENDING_BYTES - output->pending_size && !flush(cx, output))
        return false;
    if (size > PENDING_BYTES)
        return put(cx, output, bytes, size);
    if (size > 0)
        memcpy(output->pending + output->pending_size, bytes, size);
    output->pending_size += size;
    return true;
}

const char *dy_output_path(const dy_output *output) {
    return output->home;
}

bool dy_output_add_companion(dy_context *cx, dy_output *output, const char *path,
                             const dy_buffer *content) {
    companion added = {.path = dy_copy_text(cx, path, strlen(path))};
    if (!added.path)
        return false;
    if (content) {
        added.target = dy_target_open(cx, path);
        if (!added.target ||
            !dy_write_all(cx, added.target->descriptor, content->data, content->size)) {
            dy_prefix_error(cx, "%s", path);
            return false;
        }
    }
    if (!dy_buffer_append(cx, output->companions, &added, sizeof added))
        return false;
    dy_retain(added.path);
    dy_retain(added.target);
    return true;
}

static bool remove_file(dy_context *cx, const char *path) {
    bool gone = unlink(path) == 0 || errno == ENOENT || errno == ENAMETOOLONG;
    return gone || dy_fail_system(cx, "remove it");
}

static bool settle_companion(dy_context *cx, const companion *file) {
    if (file->target ? dy_target_replace(cx, file->target) : remove_file(cx, file->path))
        return true;
    dy_prefix_error(cx, "%s", file->path);
    return false;
}

/* Only what takes an old file's place waits for the disk: a new file puts nothing at risk. */
static bool sync_replacements(dy_context *cx, const dy_output *output) {
    bool replaces = output->target->replaces;
    if (replaces && !dy_target_sync(cx, output->target))
        return false;
    size_t count = 0;
    const companion *companions = companions_of(output, &count);
    for (size_t i = 0; i < count; i++) {
        const dy_target *target = companions[i].target;
        if (target && (replaces || target->replaces) && !dy_target_sync(cx, target))
            return false;
    }
    return true;
}

bool dy_output_commit(dy_context *cx, dy_output *output) {
    if (!flush(cx, output) || (output->packer && !dy_packer_finish(cx, output->packer)))
        return false;
    if (!sync_replacements(cx, output) || !dy_proceed(cx))
        return false;
    size_t count = 0;
    const companion *companions = companions_of(output, &count);
    bool ok = dy_target_close(cx, output->target);
    for (size_t i = 0; ok && i < count; i++)
        ok = !companions[i].target || dy_target_close(cx, companions[i].target);
    ok = ok && dy_target_replace(cx, output->target);
    for (size_t i = 0; ok && i < count; i++)
        ok = settle_companion(cx, &companions[i]);
    return ok;
}

size_t dy_run_rows(size_t columns) {
    return dy_max_size(1, RUN_CELLS / dy_max_size(1, columns));
}

/* One wave of runs is formatted while the wave before it is written. */
typedef struct {
    dy_output *output;
    dy_row_formatter format;
    const void *job;
    size_t first_row, rows, run_rows;
    dy_buffer **filling, **full;
    size_t full_count;
} wave;

static bool write_full_runs(dy_context *cx, const wave *w) {
    for (size_t i = 0; i < w->full_count; i++)
        if (!dy_output_write(cx, w->output, w->full[i]->data, w->full[i]->size))
            return false;
    return true;
}

static bool run_wave_piece(dy_context *cx, void *job, dy_piece piece) {
    const wave *w = job;
    if (piece.index == 0)
        return write_full_runs(cx, w);
    dy_buffer *out = w->filling[piece.index - 1];
    size_t start = w->first_row + (piece.index - 1) * w->run_rows;
    out->size = 0;
    return w->format(cx, w->job, start, dy_min_size(start + w->run_rows, w->rows), out);
}

bool dy_output_rows(dy_context *cx, dy_output *output, size_t rows, size_t columns,
                    dy_row_formatter format, const void *job) {
    size_t run_rows = dy_run_rows(columns);
    size_t width = dy_min_size(RUNS_PER_THREAD * dy_threads(cx), dy_piece_count(rows, run_rows));
    dy_buffer **buffers = dy_alloc(cx, 2 * width, sizeof *buffers);
    if (!buffers)
        return false;
    for (size_t i = 0; i < 2 * width; i++) {
        buffers[i] = dy_buffer_new(cx);
        if (!buffers[i])
            return false;
    }
    wave w = {.output = output,
              .format = format,
              .job = job,
              .rows = rows,
              .run_rows = run_rows,
              .filling = buffers,
              .full = buffers + width};
    if (width == 1) /* not worth starting threads for */
        return format(cx, job, 0, rows, buffers[0]) &&
               dy_output_write(cx, output, buffers[0]->data, buffers[0]->size);
    bool owned = cx->owns_progress, ok = true;
    cx->owns_progress = true;
    for (; ok && w.first_row < rows; w.first_row += width * run_rows) {
        size_t runs = dy_min_size(width, dy_piece_count(rows - w.first_row, run_rows));
        dy_progress(cx, w.first_row, rows);
        ok = dy_parallel(cx, runs + 1, 1, run_wave_piece, &w);
        dy_buffer **written = w.full;
        w.full = w.filling;
        w.full_count = runs;
        w.filling = written;
    }
    cx->owns_progress = owned;
    return ok && write_full_runs(cx, &w);
}
