#include "core/io/stream/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool dy_fail_system(dy_context *cx, const char *action) {
    return dy_fail(cx, "cannot %s: %s", action, strerror(errno));
}

static bool await(dy_context *cx, int descriptor, short events) {
    struct pollfd watched = {.fd = descriptor, .events = events};
    while (poll(&watched, 1, DY_POLL_MILLISECONDS) <= 0)
        if (!dy_proceed(cx))
            return false;
    return true;
}

bool dy_read_some(dy_context *cx, int descriptor, void *bytes, size_t capacity, size_t *size) {
    while (await(cx, descriptor, POLLIN)) {
        ssize_t got = read(descriptor, bytes, capacity);
        if (got >= 0) {
            *size = (size_t)got;
            return true;
        }
        if (errno != EINTR && errno != EAGAIN)
            return dy_fail_system(cx, "read it");
    }
    return false;
}

bool dy_write_all(dy_context *cx, int descriptor, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t put = write(descriptor, (const char *)bytes + done, size - done);
        if (put >= 0)
            done += (size_t)put;
        else if (errno != EINTR && errno != EAGAIN)
            return dy_fail_system(cx, "write");
        else if (!await(cx, descriptor, POLLOUT))
            return false;
    }
    return true;
}

const char *dy_temporary_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

int dy_temporary_file(dy_context *cx) {
    char *path = dy_format(cx, "%s/descry-XXXXXX", dy_temporary_folder());
    if (!path)
        return -1;
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0)
        dy_set_error(cx, DY_INVALID, "cannot make a temporary file in %s (set TMPDIR): %s",
                     dy_temporary_folder(), strerror(errno));
    else
        unlink(path);
    return descriptor;
}
