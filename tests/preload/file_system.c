/* Preloaded by tests, it stands for a cluster's file system. With NO_FLOCK set, locks fail. With CALLS set, each flush,
 * rename and positioned write of a checkpoint, and each rename of a .pvd file, adds a line to that file. With
 * READ_ERROR set, reading one fails. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTBEGIN(concurrency-mt-unsafe, readability-inconsistent-declaration-parameter-name): these replace libc's */

static int is_checkpoint(int descriptor) {
  char entry[64];
  char target[4096] = "";
  (void)snprintf(entry, sizeof(entry), "/proc/self/fd/%d", descriptor);
  const char* name = readlink(entry, target, sizeof(target) - 1) > 0 ? strrchr(target, '/') : NULL;
  return name != NULL && strstr(name, ".h5") != NULL;
}

static void note(const char* call) {
  const char* name = getenv("CALLS");
  const int log = name ? open(name, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666) : -1;
  if (log >= 0) {
    dprintf(log, "%s %d\n", call, getpid());
    close(log);
  }
}

int flock(int descriptor, int operation) {
  if (getenv("NO_FLOCK")) {
    errno = ENOLCK;
    return -1;
  }
  return (int)syscall(SYS_flock, descriptor, operation);
}

int fdatasync(int descriptor) {
  const int result = (int)syscall(SYS_fdatasync, descriptor);
  if (is_checkpoint(descriptor)) {
    note("flush");
  }
  return result;
}

int rename(const char* from, const char* to) {
  if (strstr(to, ".h5")) {
    note("rename");
  } else if (strstr(to, ".pvd")) {
    note("series");
  }
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

ssize_t pwrite(int descriptor, const void* bytes, size_t count, off_t offset) {
  if (is_checkpoint(descriptor)) {
    note("write");
  }
  return syscall(SYS_pwrite64, descriptor, bytes, count, offset);
}

/* Only long reads fail, so that the file opens. */
static int fails_to_read(int descriptor, size_t count) {
  const int fails = getenv("READ_ERROR") && count > 16384 && is_checkpoint(descriptor);
  errno = fails ? EIO : errno;
  return fails;
}

ssize_t read(int descriptor, void* bytes, size_t count) {
  return fails_to_read(descriptor, count) ? -1 : syscall(SYS_read, descriptor, bytes, count);
}

ssize_t pread(int descriptor, void* bytes, size_t count, off_t offset) {
  return fails_to_read(descriptor, count) ? -1 : syscall(SYS_pread64, descriptor, bytes, count, offset);
}

ssize_t pread64(int descriptor, void* bytes, size_t count, off64_t offset) {
  return pread(descriptor, bytes, count, offset);
}

ssize_t pwrite64(int descriptor, const void* bytes, size_t count, off64_t offset) {
  return pwrite(descriptor, bytes, count, offset);
}

/* NOLINTEND(concurrency-mt-unsafe, readability-inconsistent-declaration-parameter-name) */
