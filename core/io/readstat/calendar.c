#include "core/io/readstat/calendar.h"

#include "core/base/date.h"
#include "core/io/words.h"
#include "core/table/block.h"
#include "core/table/period.h"

#define STATA_EPOCH_SECONDS (DY_STATA_EPOCH_DAYS * DY_DAY_SECONDS)
/* Years 1 to 9999, in seconds from 1970. */
#define EARLIEST (-62135596800.0)
#define LATEST 253402300800.0

typedef struct {
    dy_type type;          /* DY_DOUBLE when it is no date */
    double per_second;     /* units of the file; 0 for days */
    double epoch;          /* seconds before 1970 */
    bool leap_seconds;     /* are counted */
    const char *period;    /* a note on a unit that is not converted */
    int8_t periods_a_year; /* of months and quarters */
} calendar;

dy_text dy_format_name(const char *format) {
    dy_text name = dy_text_of(format);
    while (name.size > 0 && strchr("0123456789.", format[name.size - 1]))
        name.size--;
    return name;
}

static const char *period_note(char unit) {
    switch (unit) {
    case 'w':
        return "kept as Stata's count of weeks from 1960";
    case 'm':
        return "kept as Stata's count of months from 1960, and shown as months";
    case 'q':
        return "kept as Stata's count of quarters from 1960, and shown as quarters";
    case 'h':
        return "kept as Stata's count of half-years from 1960";
    case 'b':
        return "kept as Stata's count of business days";
    default:
        return NULL;
    }
}

static calendar stata_calendar(const char *format) {
    const char *code = format + strspn(format, "%-");
    if (format[0] != '%' || (code[0] != 't' && code[0] != 'd'))
        return (calendar){.type = DY_DOUBLE};
    char unit = code[code[0] == 't' ? 1 : 0]; /* %d is an old name of %td */
    if (unit == 'd')
        return (calendar){.type = DY_DATE, .epoch = STATA_EPOCH_SECONDS};
    if (unit == 'c' || unit == 'C')
        return (calendar){.type = DY_DATETIME,
                          .per_second = 1000,
                          .epoch = STATA_EPOCH_SECONDS,
                          .leap_seconds = unit == 'C'};
    int8_t a_year = unit == 'm' ? DY_MONTHS : unit == 'q' ? DY_QUARTERS : 0;
    return (calendar){.type = DY_DOUBLE, .period = period_note(unit), .periods_a_year = a_year};
}

static dy_type spss_type(dy_text name) {
    if (dy_is_among(name, "DATE ADATE EDATE JDATE SDATE MOYR QYR WKYR"))
        return DY_DATE;
    return dy_is_among(name, "DATETIME YMDHMS") ? DY_DATETIME : DY_DOUBLE;
}

/* Such as YYMMDDS: a last letter chooses a blank, colon, dash, nothing, period or slash. */
static bool is_separated_date(dy_text name) {
    static const char stems[] = "DDMMYY MMDDYY YYMMDD MMYY YYMM YYQ YYQR";
    return dy_is_among(name, stems) ||
           (name.size > 1 && dy_is_among((dy_text){name.data + name.size - 1, 1}, "B C D N P S") &&
            dy_is_among((dy_text){name.data, name.size - 1}, stems));
}

/* Such as DEUDFDD: three letters for a language, and then one of these. */
static bool is_european(dy_text name, const char *endings) {
    return name.size > 3 && dy_is_among((dy_text){name.data + 3, name.size - 3}, endings);
}

static dy_type sas_type(dy_text name) {
    static const char dates[] =
        "DATE DAY MONYY YYMON MONNAME MONTH QTR QTRR YEAR YYQZ DOWNAME WEEKDAY WEEKDATE WEEKDATX "
        "WEEKU WEEKV WEEKW YYWEEKU YYWEEKV YYWEEKW WORDDATE WORDDATX JULIAN JULDAY PDJULG PDJULI "
        "E8601DA B8601DA IS8601DA ND8601DA MINGUO NENGO HDATE HEBDATE JNENGO JNENGOW JDATEMD "
        "JDATEMDW JDATEMON JDATEMNW JDATEQTR JDATEQRW JDATESEM JDATESMW JDATEWK JDATEYDW JDATEYM "
        "JDATEYMD JDATEYMW";
    static const char times[] =
        "DATETIME DATEAMPM DTDATE DTMONYY DTWKDATX DTYEAR DTYYQC DTWEEKV MDYAMPM E8601DT B8601DT "
        "IS8601DT E8601DN B8601DN IS8601DN E8601DZ B8601DZ IS8601DZ E8601DX B8601DX E8601LX "
        "B8601LX JDATEYT JDATEYTW JNENGOT JNENGOTW";
    /* The national formats are two large families. */
    dy_text family = {name.data, dy_min_size(name.size, strlen("NLDATE"))};
    if (dy_is_among(name, dates) || is_separated_date(name) || dy_is_among(family, "NLDATE") ||
        is_european(name, "DFDD DFDE DFDN DFDWN DFMN DFMY DFWDX DFWKX"))
        return DY_DATE;
    bool time =
        dy_is_among(name, times) || dy_is_among(family, "NLDATM") || is_european(name, "DFDT");
    return time ? DY_DATETIME : DY_DOUBLE;
}

static calendar calendar_of(dy_stat_format family, const char *format) {
    if (family == DY_DTA)
        return stata_calendar(format);
    bool spss = family == DY_SAV || family == DY_POR;
    double epoch = spss ? DY_SPSS_EPOCH_SECONDS : STATA_EPOCH_SECONDS;
    dy_text name = dy_format_name(format);
    dy_type type = spss ? spss_type(name) : sas_type(name);
    return (calendar){
        .type = type, .per_second = spss || type == DY_DATETIME ? 1 : 0, .epoch = epoch};
}

static double without_leap_seconds(double seconds) {
    /* The year and month whose start followed each of them. */
    static const int months[] = {197207, 197301, 197401, 197501, 197601, 197701, 197801,
                                 197901, 198001, 198107, 198207, 198307, 198507, 198801,
                                 199001, 199101, 199207, 199307, 199407, 199601, 199707,
                                 199901, 200601, 200901, 201207, 201507, 201701};
    for (size_t i = 0; i < DY_COUNT(months); i++) {
        int64_t day = dy_days_from_civil((dy_civil){months[i] / 100, months[i] % 100, 1});
        seconds -= seconds >= (double)day * DY_DAY_SECONDS;
    }
    return seconds;
}

static double seconds_of(const calendar *c, double number) {
    double seconds = c->per_second > 0 ? (number - c->epoch * c->per_second) / c->per_second
                                       : number * DY_DAY_SECONDS - c->epoch;
    /* Counted from 1582, a double is good to two microseconds, and the rest is noise. */
    if (c->epoch == DY_SPSS_EPOCH_SECONDS)
        return round(seconds * 1e5) / 1e5;
    return c->leap_seconds ? without_leap_seconds(seconds) : seconds;
}

typedef enum { CONVERTED, OUT_OF_RANGE, HAS_TIME_OF_DAY } outcome;

/* Fills a column of dates or of date-times, unless a value does not fit it. */
static outcome convert(const calendar *c, const dy_column *numbers, dy_column *times) {
    for (size_t start = 0; start < numbers->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, numbers->length);
        double buffer[DY_BLOCK];
        const double *values = dy_read_doubles(numbers, start, count, buffer);
        for (size_t i = 0; i < count; i++) {
            double seconds = seconds_of(c, values[i]), days = seconds / DY_DAY_SECONDS;
            if (seconds < EARLIEST || seconds >= LATEST)
                return OUT_OF_RANGE;
            if (times->type == DY_DATETIME)
                ((double *)times->data)[start + i] = seconds;
            else if (days > floor(days))
                return HAS_TIME_OF_DAY;
            else
                ((int32_t *)times->data)[start + i] = isnan(days) ? INT32_MIN : (int32_t)days;
        }
    }
    return CONVERTED;
}

static dy_column *as_times(dy_context *cx, dy_column *numbers, calendar c, const char *name,
                           dy_losses *notes) {
    dy_column *times =
        dy_column_new(cx, c.type, c.type == DY_DATE ? DY_INT32 : DY_FLOAT64, numbers->length);
    if (!times)
        return NULL;
    switch (convert(&c, numbers, times)) {
    case OUT_OF_RANGE:
        dy_note_loss(cx, notes, "dates outside the years 1 to 9999 stay numbers", "%s", name);
        return dy_failed(cx) ? NULL : numbers;
    case HAS_TIME_OF_DAY:
        c.type = DY_DATETIME;
        dy_note_loss(cx, notes, "dates that hide a time of day were read as date-times", "%s",
                     name);
        return dy_failed(cx) ? NULL : as_times(cx, numbers, c, name, notes);
    default:
        return times;
    }
}

dy_column *dy_apply_calendar(dy_context *cx, dy_column *numbers, dy_stat_format family,
                             const char *format, const char *name, dy_losses *notes) {
    calendar c = calendar_of(family, format);
    if (c.period && !dy_note_loss(cx, notes, c.period, "%s", name))
        return NULL;
    numbers->periods_a_year = c.periods_a_year;
    return c.type == DY_DOUBLE ? numbers : as_times(cx, numbers, c, name, notes);
}
