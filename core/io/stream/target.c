#include "core/io/stream/target.h"
#include "core/base/file_log.h"

#include "core/io/stream/descriptor.h"
#include "core/io/stream/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

enum {
    MOST_LINKS = 40,
    MOST_DRAFT_NAMES = 1000,
    PERMISSION_BITS = 07777,
    SYNC_STEP_BYTES = 32 << 20, /* between two checks for cancel */
};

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
        path = dy_path_beside(cx, link[0] == '/' ? "" : path, link);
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

/* One that replaces a file is private until it has that file's permissions. */
static mode_t draft_mode(const dy_target *target) {
    return target->replaces ? 0600 : 0666;
}

static bool create_draft_at(dy_target *target, const char *draft) {
    target->descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, draft_mode(target));
    return target->descriptor >= 0;
}

static bool link_draft_at(const dy_target *target, const char *draft) {
    char self[64];
    snprintf(self, sizeof self, "/proc/self/fd/%d", target->descriptor);
    return linkat(AT_FDCWD, self, AT_FDCWD, draft, AT_SYMLINK_FOLLOW) == 0;
}

/* Gives the draft a hidden name, and creates it unless it is open already. */
static bool name_draft(dy_context *cx, dy_target *target) {
    for (int attempt = 0; attempt < MOST_DRAFT_NAMES; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".descry-%ld-%d", (long)getpid(), attempt);
        const char *draft = dy_path_beside(cx, target->path, name);
        if (!draft)
            return false;
        if (target->descriptor < 0 ? create_draft_at(target, draft)
                                   : link_draft_at(target, draft)) {
            target->draft = dy_retain(draft);
            return true;
        }
        if (errno != EEXIST)
            break;
    }
    return dy_fail_system(cx, "write in its folder");
}

/* The draft gets the old file's access control list, or loses the one that its folder gave it. */
static bool copy_access_list(dy_context *cx, const dy_target *target) {
    static const char name[] = "system.posix_acl_access";
    char *list = dy_alloc(cx, XATTR_SIZE_MAX, 1);
    if (!list)
        return false;
    ssize_t size = getxattr(target->path, name, list, XATTR_SIZE_MAX);
    if (size > 0)
        return fsetxattr(target->descriptor, name, list, (size_t)size, 0) == 0;
    fremovexattr(target->descriptor, name);
    return true;
}

static bool keep_permissions(dy_context *cx, const dy_target *target, const struct stat *old) {
    /* Only root can keep another's ownership. */
    bool same_group = fchown(target->descriptor, old->st_uid, old->st_gid) == 0 ||
                      fchown(target->descriptor, (uid_t)-1, old->st_gid) == 0;
    bool same_list = copy_access_list(cx, target);
    mode_t mode = old->st_mode & PERMISSION_BITS;
    /* The group's bits would then apply to other people, who get no more than everyone. */
    if (!same_group || !same_list)
        mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3;
    if (fchmod(target->descriptor, mode) != 0 || !same_list)
        dy_warn(cx, "its permissions could not be kept: %s", strerror(errno));
    return !dy_failed(cx);
}

static bool open_draft(dy_context *cx, dy_target *target) {
    if (target->replaces && faccessat(AT_FDCWD, target->path, W_OK, AT_EACCESS) != 0)
        return dy_fail_system(cx, "replace it");
    const char *folder = dy_path_beside(cx, target->path, ".");
    if (!folder)
        return false;
    /* A file without a name leaves nothing behind after a kill. Naming it later takes /proc. */
    if (access("/proc/self/fd", X_OK) == 0)
        target->descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, draft_mode(target));
    return target->descriptor >= 0 || name_draft(cx, target);
}

/* `end` is where the path's links lead. Those of /proc may lead to a pipe, which has no path. */
static bool open_target(dy_context *cx, dy_target *target, const char *path, const char *end) {
    if (own_descriptor(end) >= 0) {
        fflush(stdout); /* what the program has printed comes first */
        target->descriptor = fcntl(own_descriptor(end), F_DUPFD_CLOEXEC, 0);
        return target->descriptor >= 0 || dy_fail_system(cx, "write");
    }
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && errno != ENOENT)
        return dy_fail_system(cx, "write");
    if (exists && !S_ISREG(old.st_mode))
        return open_directly(cx, target, path, S_ISFIFO(old.st_mode));
    target->path = dy_retain(end);
    target->replaces = exists;
    return open_draft(cx, target) && (!exists || keep_permissions(cx, target, &old));
}

dy_target *dy_target_open(dy_context *cx, const char *path) {
    dy_target *target = dy_object(cx, sizeof *target, destroy_target);
    if (!target)
        return NULL;
    target->descriptor = -1;
    if (dy_discards_output(cx))
        path = "/dev/null";
    const char *end = follow_links(cx, path);
    return end && open_target(cx, target, path, end) ? target : NULL;
}

/* Not every file system can be told to. */
static bool check_synced(dy_context *cx, int result) {
    return result == 0 || errno == EINVAL || errno == ENOSYS || errno == ENOTSUP ||
           dy_fail_system(cx, "write");
}

bool dy_target_sync(dy_context *cx, const dy_target *target) {
    if (!target->path)
        return true;
    /* In steps first, as fsync itself cannot be cancelled. */
    const unsigned step = SYNC_FILE_RANGE_WRITE | SYNC_FILE_RANGE_WAIT_AFTER;
    off_t size = lseek(target->descriptor, 0, SEEK_CUR);
    for (off_t at = 0; at + SYNC_STEP_BYTES < size; at += SYNC_STEP_BYTES) {
        dy_progress(cx, (size_t)at, (size_t)size);
        if (!dy_proceed(cx) ||
            !check_synced(cx, sync_file_range(target->descriptor, at, SYNC_STEP_BYTES, step)))
            return false;
    }
    return check_synced(cx, fsync(target->descriptor));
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
