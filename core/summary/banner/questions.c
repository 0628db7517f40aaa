/* What stands down the side of a banner: categories, nets, means, sets of choices and batteries. */
#include "core/summary/banner/parts.h"

#include "core/table/codebook.h"
#include "core/table/take.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_LINES = 1000 }; /* of one item */

typedef struct {
    dy_context *cx;
    const dy_banner_request *request;
    dy_banner *banner;
    dy_buffer *lines;
    bool *net_used;
} planner;

static const char *kept_text(const planner *p, const char *text) {
    return text ? dy_banner_keep(p->cx, p->banner, dy_format(p->cx, "%s", text)) : NULL;
}

static dy_banner_item *last_item(const planner *p) {
    return &p->banner->items[p->banner->item_count - 1];
}

static void add_item(const planner *p, const char *name, const char *title) {
    dy_banner *banner = p->banner;
    banner->items[banner->item_count++] = (dy_banner_item){
        .name = kept_text(p, name), .title = kept_text(p, title), .first_line = banner->line_count};
}

/* It counts the values at those places; a mean has none. */
static bool add_line(const planner *p, dy_banner_line line, const dy_column *values,
                     const int32_t *places, size_t count) {
    if (last_item(p)->lines == MOST_LINES)
        return dy_fail(p->cx,
                       "`%s` has more than %d different answers, which are too many for a banner",
                       line.variable, MOST_LINES);
    line.title = kept_text(p, line.title);
    line.variable = kept_text(p, line.variable);
    line.item = p->banner->item_count - 1;
    if (values)
        line.values =
            dy_banner_keep(p->cx, p->banner, dy_column_take(p->cx, values, places, count));
    if (dy_failed(p->cx) || !dy_buffer_append(p->cx, p->lines, &line, sizeof line))
        return false;
    last_item(p)->lines++;
    p->banner->line_count++;
    return true;
}

/* By its value or its label; -1 when there is none. */
static int32_t find_category(const dy_column *values, dy_text wanted) {
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; wanted.data && i < values->length; i++) {
        dy_text label = dy_value_label(values, i);
        if (dy_text_equal(dy_get_text(values, i, buffer), wanted) ||
            (label.data && dy_text_equal(label, wanted)))
            return (int32_t)i;
    }
    return -1;
}

/* The places of a net's categories, and how many they are; 0 if the variable lacks one. */
static size_t find_net(const dy_net *net, const dy_column *values, int32_t *places) {
    size_t count = net->codes ? net->codes->length : (size_t)abs(net->ends);
    if (count > values->length ||
        (!net->codes && (count == values->length || values->type == DY_TEXT)))
        return 0;
    for (size_t i = 0; i < count; i++) {
        char buffer[DY_NUMBER_SIZE];
        places[i] = net->codes ? find_category(values, dy_get_text(net->codes, i, buffer))
                               : (int32_t)(net->ends > 0 ? values->length - count + i : i);
        if (places[i] < 0)
            return 0;
    }
    return count;
}

/* It lists its categories, so that a "Don't know" among the top codes is seen. */
static const char *net_title(dy_context *cx, const dy_net *net, const dy_column *values,
                             const int32_t *places, size_t count) {
    if (net->name)
        return net->name;
    const char *title = "Net:";
    for (size_t i = 0; title && i < count; i++) {
        const char *name = dy_category_name(cx, values, (size_t)places[i]);
        title = name ? dy_format(cx, "%s%s %s", title, i ? " +" : "", name) : NULL;
    }
    return title;
}

static bool add_categories(const planner *p, const char *name, const dy_column *values) {
    bool ok = true;
    for (int32_t i = 0; ok && (size_t)i < values->length; i++)
        ok = add_line(p,
                      (dy_banner_line){DY_LINE_CATEGORY, dy_category_name(p->cx, values, (size_t)i),
                                       .variable = name},
                      values, &i, 1);
    int32_t *places = dy_alloc(p->cx, values->length, sizeof *places);
    for (size_t i = 0; ok && places && i < p->request->net_count; i++) {
        const dy_net *net = &p->request->nets[i];
        size_t count = find_net(net, values, places);
        p->net_used[i] |= count > 0;
        ok = count == 0 ||
             add_line(p,
                      (dy_banner_line){DY_LINE_NET, net_title(p->cx, net, values, places, count),
                                       .variable = name},
                      values, places, count);
    }
    return ok && places;
}

/* The next of the choices in a list, without its spaces; data is NULL at the end. */
static dy_text next_choice(const char **rest, const char *separator) {
    dy_text choice = {0};
    while (*rest && choice.size == 0) {
        const char *end = strstr(*rest, separator);
        choice = dy_text_trim((dy_text){*rest, end ? (size_t)(end - *rest) : strlen(*rest)});
        *rest = end ? end + strlen(separator) : NULL;
    }
    return choice.size > 0 ? choice : (dy_text){0};
}

static bool has_choice(const char *list, const char *separator, dy_text wanted) {
    for (dy_text each = next_choice(&list, separator); each.data;
         each = next_choice(&list, separator))
        if (dy_text_equal(each, wanted))
            return true;
    return false;
}

/* `lists` are the distinct values of a text column. */
static bool add_listed_choices(const planner *p, const char *name, const dy_column *lists) {
    dy_context *cx = p->cx;
    const char *separator = p->request->separator;
    dy_pool *found = dy_pool_new(cx);
    int32_t *places = dy_alloc(cx, lists->length, sizeof *places);
    for (size_t i = 0; i < lists->length && !dy_failed(cx) && found->count <= MOST_LINES; i++) {
        const char *rest = dy_get_text(lists, i, NULL).data;
        for (dy_text each = next_choice(&rest, separator); each.data;
             each = next_choice(&rest, separator))
            dy_pool_add(cx, found, each);
    }
    const dy_column *unsorted = dy_failed(cx) ? NULL : dy_column_of_pool(cx, DY_TEXT, found);
    dy_categories choices;
    bool ok = unsorted && dy_find_categories(cx, unsorted, &choices);
    for (size_t k = 0; ok && k < choices.values->length; k++) {
        dy_text choice = dy_get_text(choices.values, k, NULL);
        size_t count = 0;
        for (size_t i = 0; i < lists->length; i++)
            if (has_choice(dy_get_text(lists, i, NULL).data, separator, choice))
                places[count++] = (int32_t)i;
        ok = dy_proceed(cx) &&
             add_line(p, (dy_banner_line){DY_LINE_CHOICE, choice.data, .variable = name}, lists,
                      places, count);
    }
    return ok;
}

static bool add_ticked_choice(const planner *p, size_t position, const char *title) {
    const dy_table *variables = p->request->variables;
    const char *name = dy_table_name(variables, position);
    dy_categories found;
    if (!dy_find_categories(p->cx, variables->columns[position], &found))
        return false;
    int32_t ticked = 0;
    size_t count = 0;
    for (size_t i = 0; i < found.values->length; i++) {
        double value =
            dy_type_is_coded(found.values->type) ? (double)NAN : dy_get_double(found.values, i);
        if (value != 0 && value != 1)
            return dy_fail(p->cx,
                           "`%s` is one of a set of choices, so it must hold 0 and 1 only, not %s; "
                           "recode it, or declare that code missing",
                           name, dy_get_text(found.values, i, (char[DY_NUMBER_SIZE]){0}).data);
        ticked = value == 1 ? (int32_t)i : ticked;
        count += value == 1;
    }
    return add_line(p, (dy_banner_line){DY_LINE_CHOICE, title, .variable = name}, found.values,
                    &ticked, count);
}

/* "q5" of q5_2, q5b and q5_other; "brand" of brand12. */
static size_t set_name_size(const char *name) {
    const char *mark = strrchr(name, '_');
    size_t size = strlen(name);
    if (mark)
        return (size_t)(mark - name);
    bool numbered = size > 0 && isdigit((unsigned char)name[size - 1]);
    while (size > 0 && (isdigit((unsigned char)name[size - 1]) != 0) == numbered)
        size--;
    return size;
}

static bool is_ticked_choice(const dy_banner_request *request, size_t position) {
    return position < request->variables->count &&
           request->treatments[position] == DY_SHOW_AS_CHOICES &&
           !dy_type_is_coded(request->variables->columns[position]->type);
}

/* Neighbours whose names start alike are one set. Gives the number of its columns, or 0 on failure.
 */
static size_t add_set(const planner *p, size_t first) {
    const dy_table *variables = p->request->variables;
    const char *name = dy_table_name(variables, first);
    size_t size = set_name_size(name), count = 1;
    while (is_ticked_choice(p->request, first + count) &&
           set_name_size(dy_table_name(variables, first + count)) == size &&
           strncmp(name, dy_table_name(variables, first + count), size) == 0)
        count++;
    dy_stems stems;
    if (!dy_find_stem(p->cx, variables, first, count, &stems))
        return 0;
    add_item(p, size ? dy_copy_text(p->cx, name, size) : name, stems.stem);
    last_item(p)->is_set = true;
    for (size_t i = 0; i < count; i++)
        if (!add_ticked_choice(p, first + i, stems.rests[i]))
            return 0;
    return count;
}

static bool add_variable(const planner *p, size_t position) {
    const dy_column *column = p->request->variables->columns[position];
    const char *name = dy_table_name(p->request->variables, position);
    dy_banner_treatment treatment = p->request->treatments[position];
    add_item(p, name, column->label);
    dy_categories found = {0};
    if (treatment == DY_SHOW_AS_MEAN && !dy_type_is_numeric(column->type) &&
        column->type != DY_LOGICAL)
        return dy_fail(p->cx, "`%s` is %s, which has no mean", name, dy_type_name(column->type));
    if (treatment != DY_SHOW_AS_MEAN && !dy_find_categories(p->cx, column, &found))
        return false;
    if (treatment == DY_SHOW_AS_MEAN || dy_is_quantity(column, &found))
        return add_line(p, (dy_banner_line){DY_LINE_MEAN, "Mean", .variable = name}, NULL, NULL, 0);
    return treatment == DY_SHOW_AS_CHOICES ? add_listed_choices(p, name, found.values)
                                           : add_categories(p, name, found.values);
}

/* Items with the same labels line up only if they have the same codes without a label too. */
static bool lines_up(const planner *p, const dy_banner_item *a, const dy_banner_item *b) {
    const dy_banner_line *lines = (const void *)p->lines->data;
    for (size_t i = 0; a->lines == b->lines && i < a->lines; i++)
        if (strcmp(lines[a->first_line + i].title, lines[b->first_line + i].title) != 0)
            return false;
    return a->lines == b->lines && a->lines > 0 && lines[a->first_line].kind != DY_LINE_CHOICE;
}

/* A variable, and those after it that make a battery with it. Gives their number, or 0 on failure.
 */
static size_t add_battery(const planner *p, size_t first) {
    const dy_table *variables = p->request->variables;
    dy_banner_item *items = &p->banner->items[p->banner->item_count];
    size_t count = 0;
    do {
        if (!add_variable(p, first + count++))
            return 0;
    } while (first + count < variables->count && !is_ticked_choice(p->request, first + count) &&
             dy_share_answers(variables->columns[first], variables->columns[first + count]));
    for (size_t start = 0, end = 1; start < count; start = end++) {
        while (end < count && lines_up(p, &items[start], &items[end]))
            end++;
        dy_stems stems;
        if (end - start < 2 || !dy_find_stem(p->cx, variables, first + start, end - start, &stems))
            continue;
        items[start].battery = end - start;
        items[start].stem = kept_text(p, stems.stem);
        for (size_t i = start; i < end; i++)
            items[i].title = kept_text(p, stems.rests[i - start]);
    }
    return dy_failed(p->cx) ? 0 : count;
}

bool dy_plan_questions(dy_context *cx, const dy_banner_request *request, dy_banner *banner) {
    size_t total = request->variables->count;
    planner p = {cx, request, banner, dy_buffer_new(cx),
                 dy_alloc_zero(cx, request->net_count, sizeof(bool))};
    banner->items = dy_banner_keep(cx, banner, dy_alloc(cx, total, sizeof *banner->items));
    for (size_t position = 0; position < total && !dy_failed(cx) && dy_proceed(cx);) {
        dy_scope scope = dy_scope_open(cx);
        position +=
            is_ticked_choice(request, position) ? add_set(&p, position) : add_battery(&p, position);
        dy_scope_close(cx, scope);
    }
    for (size_t i = 0; i < request->net_count && !dy_failed(cx); i++)
        if (!p.net_used[i])
            return dy_fail(cx, "net %zu fits none of the variables: %s", i + 1,
                           request->nets[i].codes
                               ? "none has all its codes"
                               : "none has more ordered categories than it takes");
    banner->lines = dy_failed(cx) ? NULL : dy_banner_keep(cx, banner, p.lines->data);
    return !dy_failed(cx);
}

bool dy_score_line(dy_context *cx, const dy_banner_line *line, const dy_column *column,
                   const dy_categories *categories, double *scores) {
    if (!line->values) {
        for (size_t start = 0; start < column->length; start += DY_BLOCK) {
            size_t size = dy_block_size(start, column->length);
            memmove(scores + start, dy_read_doubles(column, start, size, scores + start),
                    size * sizeof *scores);
        }
        return true;
    }
    const dy_column *values = categories->values;
    dy_pool *counted = dy_pool_new(cx);
    double *by_place = dy_alloc(cx, values->length + 1, sizeof *by_place);
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; i < line->values->length && !dy_failed(cx); i++)
        dy_pool_add(cx, counted, dy_get_text(line->values, i, buffer));
    if (dy_failed(cx))
        return false;
    by_place[0] = NAN;
    for (size_t i = 0; i < values->length; i++)
        by_place[i + 1] = dy_pool_find(counted, dy_get_text(values, i, buffer)) >= 0;
    for (size_t row = 0; row < column->length; row++)
        scores[row] = by_place[categories->places[row] + 1];
    return true;
}
