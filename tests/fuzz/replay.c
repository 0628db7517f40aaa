/* Runs a fuzz target on the files that it is given, without libFuzzer. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static int replay(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return 1;
    long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    /* Exactly as long as the input, so that a sanitizer sees a read past its end. */
    uint8_t *data = size >= 0 ? malloc(size > 0 ? (size_t)size : 1) : NULL;
    rewind(file);
    int failed = !data || fread(data, 1, (size_t)size, file) != (size_t)size;
    fclose(file);
    if (!failed)
        LLVMFuzzerTestOneInput(data, (size_t)size);
    free(data);
    return failed;
}

int main(int count, char **paths) {
    for (int i = 1; i < count; i++)
        if (replay(paths[i]) != 0) {
            perror(paths[i]);
            return 1;
        }
    printf("replayed %d inputs\n", count - 1);
    return count > 1 ? 0 : 1;
}
