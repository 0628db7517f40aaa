/* The line editor, the picker and the form, by their keys. */
#include "tests/support/support.h"
#include "ui/widgets/form_driver.h"

enum { HOW, KEYS, WEIGHT, NOTE };

static const ui_field fields[] = {
    [HOW] = {.label = "How", .kind = UI_FIELD_ONE, .choices = "left|inner: only matches|full"},
    [KEYS] = {.label = "Keys", .kind = UI_FIELD_MANY, .choices = "years|year|id: Größe|wave"},
    [WEIGHT] = {.label = "Weight", .kind = UI_FIELD_ONE, .choices = "w1|w2", .empty = "none"},
    [NOTE] = {.label = "Note", .kind = UI_FIELD_TEXT},
};

static ui_form *form_at(dy_context *cx, size_t field) {
    ui_form *form = ui_form_new(cx, fields, DY_COUNT(fields));
    assert_ok(cx, form);
    ui_form_focus(form, field);
    return form;
}

static ui_effect press(dy_context *cx, ui_form *form, ui_key key) {
    return ui_form_key(cx, form, key, (ui_vocabulary){0});
}

/* Control characters stand for their keys. */
static void type(dy_context *cx, ui_form *form, const char *keys) {
    dy_text text = dy_text_of(keys);
    for (size_t at = 0; at < text.size;)
        press(cx, form, dy_utf8_next(text, &at));
}

static void assert_keys(dy_context *cx, const ui_form *form, const char *expected) {
    assert_string_equal(ui_names_join(cx, ui_form_names(form, KEYS), " "), expected);
}

static void text_is_edited_as_in_a_shell(void **state) {
    ui_form *form = form_at(*state, NOTE);
    type(*state, form, "one two three\027\001\031");
    assert_string_equal(ui_form_text(form, NOTE), "threeone two ");
    press(*state, form, UI_KEY_WORD_RIGHT);
    type(*state, form, "\013\002\004");
    assert_string_equal(ui_form_text(form, NOTE), "threeon");
    type(*state, form, "\025");
    assert_string_equal(ui_form_text(form, NOTE), "");
}

static void a_letter_goes_with_its_marks(void **state) {
    ui_form *form = form_at(*state, NOTE);
    type(*state, form, "語e\xcc\x81\177");
    assert_string_equal(ui_form_text(form, NOTE), "語");
    type(*state, form, "\177\177");
    assert_string_equal(ui_form_text(form, NOTE), "");
}

static void arrows_step_through_choices_and_none(void **state) {
    ui_form *form = form_at(*state, HOW);
    assert_string_equal(ui_form_text(form, HOW), "left");
    assert_int_equal(press(*state, form, UI_KEY_LEFT), UI_CHANGED);
    assert_string_equal(ui_form_text(form, HOW), "full");
    ui_form_focus(form, WEIGHT);
    const size_t ring[] = {UI_NO_CHOICE, 0, 1, UI_NO_CHOICE};
    for (size_t i = 0; i < DY_COUNT(ring); i++) {
        assert_int_equal(ui_form_choice(form, WEIGHT), ring[i]);
        press(*state, form, UI_KEY_RIGHT);
    }
}

static void typing_picks_by_label_and_escape_restores(void **state) {
    ui_form *form = form_at(*state, HOW);
    type(*state, form, "MATCH");
    assert_string_equal(ui_form_text(form, HOW), "inner");
    assert_int_equal(press(*state, form, UI_KEY_ESCAPE), UI_CHANGED);
    assert_string_equal(ui_form_text(form, HOW), "left");
    assert_int_equal(press(*state, form, UI_KEY_ESCAPE), UI_IGNORED);
}

static void ticks_keep_their_order(void **state) {
    ui_form *form = form_at(*state, KEYS);
    type(*state, form, "wa year GRÖ\r");
    assert_keys(*state, form, "wave year id");
    type(*state, form, "wave \r\177");
    assert_keys(*state, form, "year");
    type(*state, form, " \001\r");
    assert_keys(*state, form, "year years id wave");
}

static void choices_outlast_new_items(void **state) {
    ui_form *form = form_at(*state, KEYS);
    type(*state, form, "wave id\r");
    assert_ok(*state, ui_form_set_items(*state, form, KEYS, ui_items_of(*state, "id|other")));
    assert_keys(*state, form, "id");
    assert_int_equal(ui_form_choice(form, KEYS), 0);
}

static void hidden_fields_are_passed_over(void **state) {
    ui_form *form = form_at(*state, KEYS);
    ui_form_show(form, WEIGHT, false);
    ui_form_show(form, KEYS, false);
    assert_int_equal(ui_form_focused(form), NOTE);
    press(*state, form, UI_KEY_UP);
    assert_int_equal(ui_form_focused(form), HOW);
    assert_int_equal(ui_form_height(form, 78), 2);
}

static void typing_replaces_a_proposal_unless_it_is_edited_first(void **state) {
    ui_form *form = form_at(*state, NOTE);
    ui_form_propose(*state, form, NOTE, "joined");
    type(*state, form, "all");
    assert_string_equal(ui_form_text(form, NOTE), "all");
    ui_form_propose(*state, form, NOTE, "joined");
    type(*state, form, "\005_2");
    assert_string_equal(ui_form_text(form, NOTE), "joined_2");
}

static void a_space_ticks_unless_the_words_are_one_name(void **state) {
    static const char *const cases[][2] = {
        {"Country Code\r", "Country Code"},
        {"country code gini\r", "Country Code|gini"},
        {"GDP growth\r", "GDP growth"},
        {"GDP gini\r", "GDP|gini"},
        {"GDP \r", "GDP"},
        {"life exp\r", "LIFEEX"},
        {"Country Cx\r", ""},
    };
    for (size_t i = 0; i < DY_COUNT(cases); i++) {
        ui_form *form = form_at(*state, KEYS);
        ui_form_set_items(*state, form, KEYS,
                          ui_items_of(*state,
                                      "Country Name|Country Code|GDP|GDP "
                                      "growth|gini|lifetime|exports|LIFEEX: Life expectancy"));
        type(*state, form, cases[i][0]);
        assert_string_equal(ui_names_join(*state, ui_form_names(form, KEYS), "|"), cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(typing_replaces_a_proposal_unless_it_is_edited_first),
        context_test(text_is_edited_as_in_a_shell),
        context_test(a_letter_goes_with_its_marks),
        context_test(arrows_step_through_choices_and_none),
        context_test(typing_picks_by_label_and_escape_restores),
        context_test(ticks_keep_their_order),
        context_test(a_space_ticks_unless_the_words_are_one_name),
        context_test(choices_outlast_new_items),
        context_test(hidden_fields_are_passed_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
