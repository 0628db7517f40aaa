/* Prints weighted means by group: means sample-data/wlddev.csv */
#include <descry.h>
#include <stdio.h>

int main(int count, char **arguments) {
    descry_workspace *workspace = count == 2 ? descry_open() : NULL;
    if (!workspace)
        return 2;
    descry_result *result = NULL;
    const char *code = "data |> fgroup_by(income) |> fsummarise(life = fmean(LIFEEX, POP))";
    bool ok = descry_read(workspace, "data", arguments[1]) && descry_run(workspace, code, &result);
    if (!ok)
        fprintf(stderr, "%s\n", descry_error(workspace));
    for (size_t row = 0; ok && row < descry_rows(result); row++)
        printf("%s: %.2f\n", descry_text(result, 0, row), descry_double(result, 1, row));
    descry_free(result);
    descry_close(workspace);
    return ok ? 0 : 1;
}
