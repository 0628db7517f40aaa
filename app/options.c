#include "app/options.h"

#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/lang/compose.h"
#include "core/lang/script.h"
#include "core/lang/syntax/tree.h"

#include <getopt.h>
#include <stdio.h>
#include <unistd.h>

enum {
    FORMAT = 256,
    LABELS,
    R_SCRIPT,
    ENCODING,
    SEPARATOR,
    DECIMAL,
    SKIP,
    HEADER,
    NO_HEADER,
    MISSING,
    SHEET,
    CATALOG,
    TEXT,
    TABLE,
    COLUMNS,
    WHERE,
    SAMPLE,
    SEED,
    ID_COLUMN,
    FILL,
    THREADS,
    TIMING,
    ASCII,
    MOUSE,
    NO_JOURNAL,
    NO_STARTUP,
    VERSION,
};

/* Yields the parser and --help; a test holds the man page and the completions to it. */
static const struct {
    int code;
    const char *name, *value, *help;
} flags[] = {
    {'e', "eval", "CODE", "run this code and exit"},
    {'f', "file", "SCRIPT", "run this script and exit"},
    {'o', "output", "FILE", "write the last value there; the extension gives the format"},
    {FORMAT, "format", "F",
     "text, csv, tsv, json, jsonl, markdown, excel-csv, xlsx,\nhtml, latex, svg, parquet, dta, sav "
     "or rds"},
    {LABELS, "labels", NULL, "write value labels in place of codes"},
    {R_SCRIPT, "r-script", "FILE", "save the steps for R, with their data beside them"},
    {ENCODING, "encoding", "NAME", "the files' encoding, such as windows-1251"},
    {SEPARATOR, "sep", "CHAR", "the separator: a character, or tab"},
    {DECIMAL, "decimal", "CHAR", "the decimal mark: . or ,"},
    {SKIP, "skip", "N", "lines to skip above the header"},
    {HEADER, "header", NULL, "the first row holds names"},
    {NO_HEADER, "no-header", NULL, "the first row is data"},
    {MISSING, "na", "TEXT", "one more spelling of missing; may be repeated"},
    {TEXT, "text", "NAME", "keep this column as it is typed; may be repeated"},
    {SHEET, "sheet", "NAME", "the sheet of a workbook, by name or number"},
    {TABLE, "table", "NAME", "the table of a database or of an .RData"},
    {CATALOG, "catalog", "FILE", "the .sas7bcat that holds a SAS file's value labels"},
    {COLUMNS, "cols", "LIST", "read only these columns: age,sex,q1:q9"},
    {WHERE, "where", "CODE", "read only the rows that meet this condition"},
    {SAMPLE, "sample", "N", "read N rows at random, or a share such as 0.01"},
    {SEED, "seed", "N", "draw another sample"},
    {ID_COLUMN, "idcol", "NAME", "add a column that names each row's file"},
    {FILL, "fill", NULL, "the files of a folder or pattern may lack columns"},
    {THREADS, "threads", "N", "default: the cores that the process may use"},
    {TIMING, "timing", NULL, "time each file and statement, on standard error"},
    {ASCII, "ascii", NULL, "draw with ASCII only"},
    {MOUSE, "mouse", NULL, "scroll and click with the mouse"},
    {NO_JOURNAL, "no-journal", NULL, "keep no journal of the explorer's steps"},
    {NO_STARTUP, "no-startup", NULL, "do not run the start-up script"},
    {'h', "help", NULL, "show this help"},
    {VERSION, "version", NULL, "show the version"},
};

void app_print_help(void) {
    puts("Usage: descry [OPTION...] [[NAME=]FILE...]\n"
         "Explore survey and panel data: CSV, Stata, SPSS, SAS, Excel and JSON files.\n\n"
         "Each file becomes a table named after it, or NAME; - is standard input.\n"
         "A folder, or a pattern in quotes, is one table of all its files.\n"
         "A saved script (.descry) reopens its exploration, with NAME=FILE on other data.\n"
         "On a terminal the explorer opens, and ? lists its keys.\n");
    for (size_t i = 0; i < DY_COUNT(flags); i++) {
        char letter[8] = "   ", usage[32];
        if (flags[i].code < FORMAT)
            snprintf(letter, sizeof letter, "-%c,", flags[i].code);
        snprintf(usage, sizeof usage, "%s %s", flags[i].name, flags[i].value ? flags[i].value : "");
        int first = (int)strcspn(flags[i].help, "\n");
        printf(" %s --%-14s %.*s\n", letter, usage, first, flags[i].help);
        if (flags[i].help[first])
            printf("%22s%s\n", "", flags[i].help + first + 1);
    }
    puts("\nExamples:\n"
         "  descry survey.dta\n"
         "  descry survey.sav -o survey.csv\n"
         "  descry wlddev.csv -e 'qsu(wlddev, by = LIFEEX ~ income, w = ~ POP)'");
}

static bool parse_count(dy_context *cx, const char *flag, const char *text, int64_t low,
                        int64_t high, int64_t *count) {
    if (dy_parse_integer(dy_text_of(text), count) && *count >= low && *count <= high)
        return true;
    return dy_fail(cx, "--%s needs a whole number from %lld to %lld, not \"%s\"", flag,
                   (long long)low, (long long)high, text);
}

static bool parse_separator(dy_context *cx, const char *text, char *separator) {
    bool tab = strcmp(text, "tab") == 0 || strcmp(text, "\\t") == 0;
    if (!tab && (strlen(text) != 1 || strchr("\"\r\n", *text)))
        return dy_fail(cx, "--sep needs one character other than a quote, or tab, not \"%s\"",
                       text);
    *separator = tab ? '\t' : *text;
    return true;
}

/* The code as one expression, without a comment that would swallow the rest of a line. */
static const char *parse_expression(dy_context *cx, const char *flag, const char *code) {
    const dy_node *program = code ? dy_parse(cx, code) : NULL;
    dy_unplace_error(cx);
    dy_prefix_error(cx, "--%s", flag);
    if (program && (program->count != 1 || program->children[0]->kind == DY_NODE_ASSIGN))
        return dy_fail_null(cx, "--%s needs one expression; to compare, write ==", flag);
    return program ? dy_node_text(cx, program->children[0]) : NULL;
}

/* A second --cols adds columns, and a second --where a condition. */
static bool set_part_option(dy_context *cx, int code, const char *value, dy_read_code *part) {
    int64_t seed = 0;
    double sample = 0;
    switch (code) {
    case COLUMNS:
        part->cols = parse_expression(cx, "cols",
                                      part->cols ? dy_format(cx, "c(%s, %s)", part->cols, value)
                                                 : dy_format(cx, "c(%s)", value));
        break;
    case WHERE:
        value = parse_expression(cx, "where", value);
        part->where =
            part->where && value ? dy_format(cx, "(%s) & (%s)", part->where, value) : value;
        break;
    case SAMPLE:
        if (!dy_parse_double(dy_text_of(value), &sample) || !(sample > 0) ||
            sample > (double)DY_MAX_ROWS || (sample > 1 && sample != (double)(int64_t)sample))
            return dy_fail(cx, "--sample needs a number of rows or a share below 1, not \"%s\"",
                           value);
        part->sample = dy_format(cx, "%.15g", sample);
        break;
    case SEED:
        if (parse_count(cx, "seed", value, -INT32_MAX, INT32_MAX, &seed))
            part->seed = dy_format(cx, "%lld", (long long)seed);
        break;
    case ID_COLUMN:
        part->idcol = dy_quote_string(cx, value);
        break;
    default:
        part->fill = "TRUE";
    }
    return !dy_failed(cx);
}

static bool set_reading_option(dy_context *cx, int code, const char *value, dy_read_options *read) {
    int64_t count = 0;
    switch (code) {
    case ENCODING:
        read->encoding = value;
        return true;
    case SEPARATOR:
        return parse_separator(cx, value, &read->separator);
    case DECIMAL:
        read->decimal = *value;
        return strcmp(value, ".") == 0 || strcmp(value, ",") == 0 ||
               dy_fail(cx, "--decimal needs . or , and not \"%s\"", value);
    case SKIP:
        read->has_skip = parse_count(cx, "skip", value, 0, DY_MAX_ROWS, &count);
        read->skip = (size_t)count;
        return read->has_skip;
    case MISSING:
        ((const char **)read->missing)[read->missing_count++] = value;
        return true;
    case TEXT:
        ((const char **)read->text)[read->text_count++] = value;
        return true;
    case SHEET:
    case TABLE:
        read->sheet = value;
        return true;
    case CATALOG:
        read->catalog = value;
        return true;
    default:
        read->header = code == HEADER ? DY_HEADER_PRESENT : DY_HEADER_ABSENT;
        return true;
    }
}

static bool set_option(dy_context *cx, int code, const char *value, app_options *options) {
    const struct {
        int code;
        bool *flag;
    } switches[] = {{LABELS, &options->write.labels},
                    {TIMING, &options->timing},
                    {ASCII, &options->ascii},
                    {MOUSE, &options->mouse},
                    {NO_JOURNAL, &options->no_journal},
                    {NO_STARTUP, &options->no_startup},
                    {'h', &options->help},
                    {VERSION, &options->version}};
    for (size_t i = 0; i < DY_COUNT(switches); i++)
        if (switches[i].code == code)
            return *switches[i].flag = true;
    int64_t count = 0;
    switch (code) {
    case 'e':
    case 'f':
        options->scripts[options->script_count++] =
            code == 'e' ? (app_script){.code = value} : (app_script){.path = value};
        return true;
    case 'o':
        options->output = value;
        return true;
    case R_SCRIPT:
        options->r_script = value;
        return (*value && strcmp(value, "-") != 0) ||
               dy_fail(cx, "--r-script needs the name of a file");
    case FORMAT:
        options->write.format = value;
        return strcmp(value, "text") == 0 || dy_check_write_format(cx, value);
    case THREADS:
        if (!parse_count(cx, "threads", value, 1, DY_MAX_THREADS, &count))
            return false;
        options->threads = (int)count;
        return true;
    default:
        return code >= COLUMNS && code <= FILL
                   ? set_part_option(cx, code, value, &options->read.code)
                   : set_reading_option(cx, code, value, &options->read);
    }
}

static bool name_is_taken(const app_options *options, const char *name) {
    for (size_t i = 0; i < options->file_count; i++)
        if (strcmp(options->files[i].name, name) == 0)
            return true;
    return false;
}

static bool add_file(dy_context *cx, const char *argument, app_options *options) {
    size_t length = strcspn(argument, "=/");
    /* A file that exists wins, since year=2020.csv is a name that data sets really have. */
    bool named = length > 0 && argument[length] == '=' && access(argument, F_OK) != 0;
    const char *path = named ? argument + length + 1 : argument;
    if (!named && dy_is_script_path(path)) {
        options->scripts[options->script_count++] = (app_script){.path = path, .is_saved = true};
        return true;
    }
    const char *stem = named ? dy_copy_text(cx, argument, length) : dy_table_name_for(cx, path);
    const char *name = stem;
    for (int number = 2; name && name_is_taken(options, name); number++) {
        if (named)
            return dy_fail(cx, "two files are given the name `%s`", name);
        name = dy_format(cx, "%s_%d", stem, number);
    }
    if (name != stem && name)
        dy_warn(cx, "there is a table `%s` already, so %s is `%s`", stem, path, name);
    if (name)
        options->files[options->file_count++] = (ui_file){.name = name, .path = path};
    return name != NULL;
}

static bool unknown_option(dy_context *cx, const char *argument) {
    if (optopt > 0 && optopt < FORMAT && strncmp(argument, "--", 2) != 0)
        return dy_fail(cx, "there is no option -%c", optopt);
    const char *name = dy_copy_text(cx, argument, strcspn(argument, "="));
    if (!name)
        return false;
    if (optopt > 0)
        return dy_fail(cx, "%s takes no value", name);
    dy_nearest nearest = {.wanted = name + strspn(name, "-")};
    for (size_t i = 0; i < DY_COUNT(flags); i++)
        dy_nearest_offer(&nearest, flags[i].name);
    return nearest.best
               ? dy_fail(cx, "there is no option %s; did you mean --%s?", name, nearest.best)
               : dy_fail(cx, "there is no option %s", name);
}

/* getopt takes any unique start of a name, which a later option would break. */
static bool is_shortened(const char *argument, const char *name) {
    return strcspn(argument + 2, "=") != strlen(name);
}

bool app_parse_options(dy_context *cx, int count, char **arguments, app_options *options) {
    struct option known[DY_COUNT(flags) + 1] = {{0}};
    for (size_t i = 0; i < DY_COUNT(flags); i++)
        known[i] = (struct option){flags[i].name, flags[i].value != NULL, NULL, flags[i].code};
    *options = (app_options){.files = dy_alloc(cx, (size_t)count, sizeof(ui_file)),
                             .scripts = dy_alloc(cx, (size_t)count, sizeof(app_script)),
                             .read.missing = dy_alloc(cx, (size_t)count, sizeof(char *)),
                             .read.text = dy_alloc(cx, (size_t)count, sizeof(char *))};
    while (!dy_failed(cx) && optind < count) {
        const char *argument = arguments[optind];
        int found = -1, code = getopt_long(count, arguments, "-:e:f:o:h", known, &found);
        if (code == -1)
            break;
        if (code == 1)
            add_file(cx, optarg, options);
        else if (code == ':')
            dy_set_error(cx, DY_INVALID, "%s needs a value", argument);
        else if (code == '?')
            unknown_option(cx, argument);
        else if (found >= 0 && is_shortened(argument, known[found].name))
            dy_set_error(cx, DY_INVALID, "there is no option %s; did you mean --%s?", argument,
                         known[found].name);
        else
            set_option(cx, code, optarg, options);
    }
    while (!dy_failed(cx) && optind < count)
        add_file(cx, arguments[optind++], options);
    return !dy_failed(cx);
}
