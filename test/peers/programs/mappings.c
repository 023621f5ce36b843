/* Mapped files, locks, attributes, events, and what a program can learn of itself. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>
#include "show.h"

#define PAGE 4096
#define READ_WRITE (PROT_READ | PROT_WRITE)

static char text[4096];

static void show_file(int fd, long offset) { printf("%.*s\n", (int)pread(fd, text, 5, offset), text); }

static void shared(void) {
  int fd = open("mapped", O_RDWR | O_CREAT, 0600);
  SHOW(ftruncate(fd, 3 * PAGE));
  char *pages = mmap(NULL, 3 * PAGE, READ_WRITE, MAP_SHARED, fd, 0);
  char *copy = mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, fd, 0);
  strcpy(copy, "other");
  strcpy(pages, "first");
  show_file(fd, 0);
  SHOW(pwrite(fd, "wrote", 5, PAGE));
  puts(pages + PAGE);
  SHOW(munmap(pages + PAGE, PAGE));
  SHOW(ftruncate(fd, 5 * PAGE) + pwrite(fd, "grown", 5, 4 * PAGE));
  char *rest = mremap(pages + 2 * PAGE, PAGE, 3 * PAGE, MREMAP_MAYMOVE);
  puts(rest + 2 * PAGE);
  close(fd);
  strcpy(rest + PAGE, "later");
  SHOW(msync(rest, 2 * PAGE, MS_SYNC));
  strcpy(pages, "again");
  SHOW(munmap(pages, PAGE));
  fd = open("mapped", O_RDONLY);
  show_file(fd, 0);
  show_file(fd, 3 * PAGE);
  SHOW(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, fd, 0));

  fd = memfd_create("unnamed", 0);
  SHOW(pwritev(fd, ((struct iovec[]){{"ab", 2}, {"cde", 3}}), 2, 1));
  puts((char *)mmap(NULL, PAGE, PROT_READ, MAP_SHARED, fd, 0) + 1);
}

static void attributes(void) {
  struct stat status;
  struct statvfs system;
  struct flock range = {.l_type = F_WRLCK};
  int fd = open("mapped", O_RDWR), waiting;
  SHOW(fchmod(fd, 0640) + futimens(fd, (struct timespec[]){{1000, 0}, {0, UTIME_OMIT}}));
  SHOW(utimensat(AT_FDCWD, "mapped", (struct timespec[]){{0, UTIME_OMIT}, {2000, 500000000}}, 0));
  SHOW(chown("mapped", getuid(), -1) + stat("mapped", &status));
  printf("%o %ld %ld %ld\n", status.st_mode, (long)status.st_atime, (long)status.st_mtime, status.st_mtim.tv_nsec);
  SHOW(chmod("missing", 0));
  SHOW(flock(fd, LOCK_EX) + fcntl(fd, F_SETLK, &range) + fcntl(fd, F_GETLK, &range) == 0 && range.l_type == F_UNLCK);
  SHOW(statvfs(".", &system) == 0 && system.f_namemax == 255 && system.f_bavail > 0);
  SHOW(ioctl(fd, FIONREAD, &waiting) + waiting);
  SHOW(lseek(fd, 9 * PAGE, SEEK_DATA));
  SHOW(write(open("/dev/full", O_WRONLY), "x", 1));

  int ends[2];
  fd_set readable, writable;
  SHOW(pipe(ends) + dup2(ends[1], 70));
  for (int round = 0; round < 2; round++) {
    FD_ZERO(&readable);
    FD_ZERO(&writable);
    FD_SET(ends[0], &readable);
    FD_SET(70, &writable);
    SHOW(select(71, &readable, &writable, NULL, &(struct timeval){1}));
    SHOW(!!FD_ISSET(ends[0], &readable) + 2 * !!FD_ISSET(70, &writable));
    SHOW(write(open("/dev/fd/70", O_WRONLY), "x", 1));
  }
}

static void events(void) {
  int ends[2], list = epoll_create1(0), file = open("mapped", O_RDONLY);
  struct epoll_event found[4];
  SHOW(socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
  SHOW(epoll_ctl(list, EPOLL_CTL_ADD, ends[0], &(struct epoll_event){EPOLLIN | EPOLLET, {.u64 = 1ULL << 40}}));
  SHOW(epoll_ctl(list, EPOLL_CTL_ADD, ends[0], found));
  SHOW(epoll_ctl(list, EPOLL_CTL_ADD, file, found));
  SHOW(epoll_wait(list, found, 4, 1));
  SHOW(send(ends[1], "ping", 4, 0));
  SHOW(epoll_wait(list, found, 4, -1) + (found[0].data.u64 >> 36) + 2 * found[0].events);
  SHOW(epoll_wait(list, found, 4, 0));
  SHOW(recv(ends[0], text, 9, 0));
  SHOW(recv(ends[0], text, 9, MSG_DONTWAIT));
  SHOW(shutdown(ends[1], SHUT_WR) + read(ends[0], text, 9) + write(ends[0], "pong", 4));
  SHOW(close(ends[1]) + send(ends[0], "x", 1, MSG_NOSIGNAL));
  fflush(stdout);
  SHOW(sendfile(open("copy", O_WRONLY | O_CREAT, 0600), file, NULL, 5) + lseek(file, 0, SEEK_CUR));
}

static void itself(const char *name) {
  pthread_attr_t attributes;
  char *stack;
  size_t size;
  SHOW(readlink("/proc/self/exe", text, sizeof text) == strlen(name) && !memcmp(text, name, strlen(name)));
  SHOW(read(open("/proc/self/exe", O_RDONLY), text, 4) == 4 && !memcmp(text, "\177ELF", 4));
  SHOW(strcmp((char *)getauxval(AT_EXECFN), name));
  SHOW(pthread_getattr_np(pthread_self(), &attributes) + pthread_attr_getstack(&attributes, (void **)&stack, &size));
  SHOW((char *)&size > stack && (char *)&size < stack + size);
  SHOW(wait(NULL));
}

int main(int argc, char **argv) {
  shared();
  attributes();
  events();
  itself(argv[0]);
}
