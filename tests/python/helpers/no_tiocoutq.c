/* For LD_PRELOAD: makes Linux like Windows and macOS, which do not tell what a connection has yet to deliver. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

int ioctl(int descriptor, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (request != TIOCOUTQ)
        return syscall(SYS_ioctl, descriptor, request, argument);

    /* This file shows a test that the question came here, and did not go straight to the kernel. */
    const char *mark = getenv("NO_TIOCOUTQ_MARK");
    if (mark)
        close(open(mark, O_WRONLY | O_CREAT | O_CLOEXEC, 0644));
    errno = ENOTTY;
    return -1;
}
