#include "core/io/stream/source.h"

#include "core/base/file_log.h"
#include "core/base/limits.h"
#include "core/io/stream/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SPOOL_IN_MEMORY = 16 << 20, PIPE_CHUNK = 1 << 18 };

static void destroy_source(void *object) {
    dy_source *source = object;
    if (source->descriptor >= 0)
        close(source->descriptor);
    dy_release(source->name);
    dy_release(source->path);
    dy_release(source->archive);
    dy_release(source->member);
    dy_release(source->memory);
}

static dy_source *new_source(dy_context *cx, const char *name, const char *path) {
    dy_source *source = dy_object(cx, sizeof *source, destroy_source);
    if (!source)
        return NULL;
    source->descriptor = -1;
    source->name = dy_retain(dy_copy_text(cx, name, strlen(name)));
    source->path = path ? dy_retain(dy_copy_text(cx, path, strlen(path))) : NULL;
    source->memory = dy_retain(dy_buffer_new(cx));
    return source->name && (source->path || !path) && source->memory ? source : NULL;
}

dy_source *dy_spool_new(dy_context *cx, const dy_source *model) {
    dy_source *spool = new_source(cx, model->name, model->path);
    if (!spool)
        return NULL;
    spool->partial = model->partial;
    spool->archive = dy_retain(model->archive);
    spool->member = dy_retain(model->member);
    return spool;
}

static bool append_to_file(dy_context *cx, dy_source *spool, const void *bytes, size_t size) {
    if (dy_write_all(cx, spool->descriptor, bytes, size))
        return true;
    dy_prefix_error(cx, "its temporary copy in %s (set TMPDIR)", dy_temporary_folder());
    return false;
}

static bool move_to_file(dy_context *cx, dy_source *spool) {
    spool->descriptor = dy_temporary_file(cx);
    if (spool->descriptor < 0 || !append_to_file(cx, spool, spool->memory->data, spool->size))
        return false;
    dy_release(spool->memory);
    spool->memory = NULL;
    return true;
}

bool dy_spool_append(dy_context *cx, dy_source *spool, const void *bytes, size_t size) {
    if (size > DY_MAX_DECOMPRESSED_BYTES - spool->size)
        return dy_fail(cx, "it passes the limit of %zu GiB for piped or decompressed data",
                       DY_MAX_DECOMPRESSED_BYTES >> 30);
    if (spool->descriptor < 0 && spool->size + size > SPOOL_IN_MEMORY && !move_to_file(cx, spool))
        return false;
    if (spool->descriptor < 0 ? !dy_buffer_append(cx, spool->memory, bytes, size)
                              : !append_to_file(cx, spool, bytes, size))
        return false;
    spool->size += size;
    return true;
}

dy_source *dy_source_of_memory(dy_context *cx, const char *name, const void *bytes, size_t size) {
    dy_source *source = new_source(cx, name, NULL);
    if (!source || (size > 0 && !dy_buffer_append(cx, source->memory, bytes, size)))
        return NULL;
    source->size = size;
    return source;
}

static dy_source *spool_stream(dy_context *cx, const dy_source *stream) {
    dy_source *spool = new_source(cx, stream->name, NULL);
    char *chunk = dy_alloc(cx, PIPE_CHUNK, 1);
    if (!spool || !chunk)
        return NULL;
    size_t size = 0;
    while (dy_read_some(cx, stream->descriptor, chunk, PIPE_CHUNK, &size) && dy_proceed(cx)) {
        if (size == 0)
            return spool;
        if (!dy_spool_append(cx, spool, chunk, size))
            break;
    }
    return NULL;
}

dy_source *dy_source_open(dy_context *cx, const char *path) {
    bool standard = strcmp(path, "-") == 0 || strcmp(path, "/dev/stdin") == 0;
    dy_source *source = standard ? new_source(cx, "stdin", NULL) : new_source(cx, path, path);
    if (!source)
        return NULL;
    /* Without O_NONBLOCK, a named pipe would wait for its writer beyond the reach of cancel. */
    source->descriptor = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                  : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat status;
    if (source->descriptor < 0 || fstat(source->descriptor, &status) != 0) {
        dy_fail_system(cx, "open it");
        return NULL;
    }
    if (S_ISDIR(status.st_mode))
        return dy_fail_null(cx, "it is a folder, not a file");
    if (!dy_log_input(cx, standard ? "-" : path, source->descriptor))
        return NULL;
    /* Files in /proc claim to be empty, and a script may have read part of standard input. */
    if (!S_ISREG(status.st_mode) || status.st_size == 0 ||
        lseek(source->descriptor, 0, SEEK_CUR) != 0)
        return spool_stream(cx, source);
    source->size = (size_t)status.st_size;
    return source;
}

bool dy_source_read(dy_context *cx, const dy_source *source, size_t offset, void *bytes,
                    size_t size) {
    if (offset > source->size || size > source->size - offset)
        return dy_fail(cx, "it is cut short");
    if (source->descriptor < 0) {
        if (size > 0)
            memcpy(bytes, source->memory->data + offset, size);
        return true;
    }
    for (size_t done = 0; done < size;) {
        ssize_t got =
            pread(source->descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return dy_fail(cx, "it became shorter while it was being read");
        if (got > 0)
            done += (size_t)got;
        else if (errno != EINTR)
            return dy_fail_system(cx, "read it");
    }
    return true;
}

bool dy_source_seek(const dy_source *source, size_t *position, int64_t offset, int whence) {
    size_t base = whence == SEEK_END ? source->size : 0;
    if (whence == SEEK_CUR)
        base = *position;
    if (offset < -(int64_t)base || offset > (int64_t)(source->size - base))
        return false;
    *position = base + (size_t)offset;
    return true;
}

char *dy_source_head(dy_context *cx, const dy_source *source, size_t limit, size_t *size) {
    *size = dy_min_size(limit, source->size);
    char *head = dy_alloc(cx, *size + 1, 1);
    if (!head || !dy_source_read(cx, source, 0, head, *size))
        return NULL;
    head[*size] = '\0';
    return head;
}
