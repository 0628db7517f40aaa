#include "core/io/stream/child.h"

#include "core/io/stream/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PIPE_BYTES = 1 << 20 };

/* Nothing of the parent's may act here: its crash handlers would restore the terminal, and a
 * library's last words would land on the screen. */
static void isolate(size_t cpu_seconds) {
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGXCPU};
    sigset_t blocked;
    sigfillset(&blocked);
    for (size_t i = 0; i < DY_COUNT(fatal); i++) {
        signal(fatal[i], SIG_DFL);
        sigdelset(&blocked, fatal[i]);
    }
    sigprocmask(SIG_SETMASK, &blocked, NULL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (cpu_seconds > 0)
        setrlimit(RLIMIT_CPU, &(struct rlimit){cpu_seconds, cpu_seconds});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
}

void dy_child_stop(dy_child *child) {
    if (child->pipe >= 0)
        close(child->pipe);
    if (child->process > 0) {
        kill(child->process, SIGKILL);
        while (waitpid(child->process, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    *child = (dy_child){.pipe = -1};
}

static void destroy_child(void *object) {
    dy_child_stop(object);
}

dy_child *dy_child_start(dy_context *cx, dy_child_work work, const void *job, size_t cpu_seconds) {
    dy_child *child = dy_object(cx, sizeof *child, destroy_child);
    if (!child)
        return NULL;
    child->pipe = -1;
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        dy_fail_system(cx, "start a process for it");
        return NULL;
    }
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
    pid_t process = fork();
    if (process == 0) {
        close(ends[0]);
        isolate(cpu_seconds);
        /* The monitor is a copy, unless a fault test has put it in shared memory. */
        work(&(dy_context){.monitor = cx->monitor}, job, ends[1]);
        _exit(0);
    }
    if (process < 0)
        dy_fail_system(cx, "start a process for it");
    close(ends[1]);
    *child = (dy_child){.process = process > 0 ? process : 0, .pipe = ends[0]};
    return process > 0 ? child : NULL;
}
