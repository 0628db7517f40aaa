/* What the machine offers this process, within the limits of its cgroup and of ulimit. */
#ifndef DY_BASE_SYSTEM_H
#define DY_BASE_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `root` is the folder that holds proc/ and sys/. */
int dy_usable_cores_under(const char *root);
/* Bytes that can still be touched without swapping, refusal or being killed; SIZE_MAX if unknown.
 */
size_t dy_available_memory_under(const char *root);

static inline int dy_usable_cores(void) {
    return dy_usable_cores_under("");
}

static inline size_t dy_available_memory(void) {
    return dy_available_memory_under("");
}

/* Bytes that this process holds now; 0 when unknown. */
size_t dy_resident_memory(void);

/* Milliseconds on a monotonic clock. */
double dy_milliseconds(void);

/* DY_X86_VECTORS guards intrinsics, which run only if dy_has_avx2(). DY_VECTORISED marks a plain
 * loop to be compiled twice and chosen at load time. A DY_PORTABLE build has neither. */
#if defined(__x86_64__) && !defined(DY_PORTABLE)
#define DY_X86_VECTORS 1
static inline bool dy_has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}
#endif

/* ThreadSanitizer is not yet running when the loader chooses. */
#if defined(DY_X86_VECTORS) && defined(__GLIBC__) && !defined(__clang__) &&                        \
    !defined(__SANITIZE_THREAD__)
#define DY_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define DY_VECTORISED
#endif

#endif
