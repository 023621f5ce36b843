/* Files, directories, descriptors and pipes, in an empty working directory. */
#define _GNU_SOURCE
#define _FILE_OFFSET_BITS 64
#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>
#include "show.h"

static char text[64];

static void streams(void) {
  FILE *file = fopen("numbers", "w+");
  for (int i = 0; i < 3000; i++) fprintf(file, "%d\n", i * i);
  SHOW(ftell(file));
  rewind(file);
  long long sum = 0;
  for (int n; fscanf(file, "%d", &n) == 1;) sum += n;
  printf("%lld\n", sum);
  fclose(file);

  file = fopen("numbers", "a+");
  fputs("last\n", file);
  SHOW(fseek(file, -8, SEEK_END));
  printf("%.*s", (int)fread(text, 1, 20, file), text);
  printf("%.10s\n", (char *)mmap(NULL, 100, PROT_READ, MAP_PRIVATE, fileno(file), 4096));
  fclose(file);

  file = tmpfile();
  fputs("unnamed\n", file);
  rewind(file);
  fputs(fgets(text, sizeof text, file), stdout);
}

static void descriptors(void) {
  struct stat status;
  int fd = open("data", O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0640);
  SHOW(open("data", O_RDWR | O_CREAT | O_EXCL, 0640));
  SHOW(writev(fd, ((struct iovec[]){{"abc", 3}, {"defgh", 5}}), 2));
  SHOW(pwrite(fd, "XY", 2, 1));
  SHOW(pread(fd, text, 4, 1LL << 32));
  SHOW(lseek(fd, 5LL << 32, SEEK_CUR) == (5LL << 32) + 8);
  SHOW(ftruncate(fd, 6));
  printf("%.*s\n", (int)pread(fd, text, 60, 0), text);
  SHOW(fstat(fd, &status));
  printf("%lld %o\n", (long long)status.st_size, status.st_mode);
  SHOW(fcntl(fd, F_GETFD));
  SHOW(fcntl(fd, F_DUPFD, 50));
  SHOW(dup3(fd, 60, O_CLOEXEC));
  SHOW(fcntl(60, F_SETFL, O_APPEND));
  SHOW(fcntl(50, F_GETFL) & (O_ACCMODE | O_APPEND));
  SHOW(isatty(fd));
  SHOW(close(fd));
  SHOW(close(fd));
  SHOW(access("data", R_OK | W_OK));
  SHOW(access("data", X_OK));
  SHOW(readlink("data", text, sizeof text));
  SHOW(read(open("/dev/null", O_RDONLY), text, 5));
  SHOW(read(open("/dev/urandom", O_RDONLY), text, 5));
}

static void directories(void) {
  struct stat status;
  SHOW(mkdir("tree", 0750));
  SHOW(mkdir("tree", 0750));
  int tree = open("tree", O_RDONLY | O_DIRECTORY);
  SHOW(open("data", O_RDONLY | O_DIRECTORY));
  SHOW(read(tree, text, 1));
  SHOW(mkdirat(tree, "below", 0700));
  SHOW(renameat(AT_FDCWD, "data", tree, "moved"));
  SHOW(fstatat(tree, "below", &status, 0) ? 0 : status.st_mode);
  for (int i = 0; i < 300; i++) {
    sprintf(text, "tree/below/file with a long name, number %d", i);
    close(creat(text, 0600));
  }

  struct dirent **entries;
  int count = scandir("tree", &entries, NULL, alphasort);
  for (int i = 0; i < count; i++) printf("%s %d\n", entries[i]->d_name, entries[i]->d_type);
  SHOW(rmdir("tree"));
  SHOW(chdir("tree/below"));
  puts(strrchr(getcwd(NULL, 0), '/'));
  DIR *listing = opendir(".");
  int removed = 0;
  for (struct dirent *entry; (entry = readdir(listing));) removed += unlink(entry->d_name) == 0;
  SHOW(removed);
  SHOW(fchdir(tree));
  SHOW(remove("below"));
  SHOW(stat("moved/x", &status));
  SHOW(stat("missing", &status));
}

static void pipes(void) {
  int ends[2];
  SHOW(pipe(ends));
  struct pollfd polled[] = {{ends[0], POLLIN}, {ends[1], POLLOUT}, {99, POLLIN}};
  SHOW(poll(polled, 1, 5));
  SHOW(write(ends[1], "through", 7));
  SHOW(poll(polled, 3, -1));
  printf("%d %d %d\n", polled[0].revents, polled[1].revents, polled[2].revents);
  SHOW(read(ends[0], text, sizeof text));
  SHOW(lseek(ends[0], 0, SEEK_SET));
  SHOW(pipe2(ends, O_NONBLOCK));
  SHOW(read(ends[0], text, 1));
}

int main(void) {
  streams();
  descriptors();
  directories();
  pipes();
}
