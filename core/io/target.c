#include "core/io/target.h"

#include "core/io/descriptor.h"
#include "core/io/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_DRAFT_NAMES = 1000, NEW_FILE_MODE = 0666, PERMISSION_BITS = 07777 };

static void destroy_target(void *object) {
    dy_target *target = object;
    if (target->descriptor >= 0)
        close(target->descriptor);
    if (target->draft)
        unlink(target->draft);
    dy_release(target->draft);
    dy_release(target->path);
}

/* The descriptor that a path stands for, or -1. Opening such a path anew would lose the position
 * and the append mode that the shell gave it. */
static int own_descriptor(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    for (size_t i = 0; i < DY_COUNT(folders); i++)
        if (strncmp(path, folders[i], strlen(folders[i])) == 0) {
            const char *digits = path + strlen(folders[i]);
            char *end = NULL;
            long number = strtol(digits, &end, 10);
            return end > digits && !*end && number >= 0 && number <= INT_MAX ? (int)number : -1;
        }
    return -1;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static const char *follow_links(dy_context *cx, const char *path) {
    for (int hop = 0; path && hop < MOST_LINKS; hop++) {
        char link[PATH_MAX];
        ssize_t size = own_descriptor(path) < 0 ? readlink(path, link, sizeof link - 1) : -1;
        if (size < 0)
            return dy_copy_text(cx, path, strlen(path));
        link[size] = '\0';
        path =
            link[0] == '/' ? dy_copy_text(cx, link, (size_t)size) : dy_path_beside(cx, path, link);
    }
    return dy_fail_null(cx, "cannot write: %s", strerror(ELOOP));
}

static bool open_directly(dy_context *cx, dy_target *target, const char *path, bool is_pipe) {
    while (dy_proceed(cx)) {
        target->descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
        if (target->descriptor >= 0)
            return true;
        if (!is_pipe || errno != ENXIO)
            return dy_fail_system(cx, "write");
        poll(NULL, 0, DY_POLL_MILLISECONDS); /* the pipe has no reader yet */
    }
    return false;
}

/* Gives the draft a hidden name, and creates it unless it is open already. */
static bool name_draft(dy_context *cx, dy_target *target) {
    char self[64];
    snprintf(self, sizeof self, "/proc/self/fd/%d", target->descriptor);
    for (int attempt = 0; attempt < MOST_DRAFT_NAMES; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".descry-%ld-%d", (long)getpid(), attempt);
        const char *draft = dy_path_beside(cx, target->path, name);
        if (!draft)
            return false;
        int result = 0;
        if (target->descriptor >= 0)
            result = linkat(AT_FDCWD, self, AT_FDCWD, draft, AT_SYMLINK_FOLLOW);
        else
            result = target->descriptor =
                open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
        if (result >= 0) {
            target->draft = dy_retain(draft);
            return true;
        }
        if (errno != EEXIST)
            break;
    }
    return dy_fail_system(cx, "write in its folder");
}

static bool open_draft(dy_context *cx, dy_target *target, const struct stat *old) {
    if (old && faccessat(AT_FDCWD, target->path, W_OK, AT_EACCESS) != 0)
        return dy_fail_system(cx, "replace it");
    const char *folder = dy_path_beside(cx, target->path, ".");
    if (!folder)
        return false;
    /* A file without a name leaves nothing behind after a kill. Naming it later takes /proc. */
    if (access("/proc/self/fd", X_OK) == 0)
        target->descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, NEW_FILE_MODE);
    if (target->descriptor < 0 && !name_draft(cx, target))
        return false;
    if (!old)
        return true;
    mode_t mode = old->st_mode & PERMISSION_BITS;
    /* Only root can keep another's ownership. If the group changes too, it gains no rights. */
    if (fchown(target->descriptor, old->st_uid, old->st_gid) != 0 &&
        fchown(target->descriptor, (uid_t)-1, old->st_gid) != 0)
        mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3;
    if (fchmod(target->descriptor, mode) != 0)
        dy_warn(cx, "its permissions could not be kept: %s", strerror(errno));
    return true;
}

static bool open_target(dy_context *cx, dy_target *target, const char *path) {
    if (own_descriptor(path) >= 0) {
        fflush(stdout); /* what the program has printed comes first */
        target->descriptor = fcntl(own_descriptor(path), F_DUPFD_CLOEXEC, 0);
        return target->descriptor >= 0 || dy_fail_system(cx, "write");
    }
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && errno != ENOENT)
        return dy_fail_system(cx, "write");
    if (exists && !S_ISREG(old.st_mode))
        return open_directly(cx, target, path, S_ISFIFO(old.st_mode));
    target->path = dy_retain(path);
    return open_draft(cx, target, exists ? &old : NULL);
}

dy_target *dy_target_open(dy_context *cx, const char *path) {
    dy_target *target = dy_object(cx, sizeof *target, destroy_target);
    if (!target)
        return NULL;
    target->descriptor = -1;
    const char *end = follow_links(cx, path);
    return end && open_target(cx, target, end) ? target : NULL;
}

bool dy_target_close(dy_context *cx, dy_target *target) {
    if (target->path && !target->draft && !name_draft(cx, target))
        return false;
    int result = close(target->descriptor); /* a network disk reports lack of room only here */
    target->descriptor = -1;
    return result == 0 || dy_fail_system(cx, "write");
}

bool dy_target_replace(dy_context *cx, dy_target *target) {
    if (target->draft && rename(target->draft, target->path) != 0)
        return dy_fail_system(cx, "replace it");
    dy_release(target->draft);
    target->draft = NULL;
    return true;
}
