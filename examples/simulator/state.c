#include "state.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static state_text state;
static const char *given_path; /* NULL without a file */
static char path[PATH_MAX];    /* with links followed, so that they survive a replacement */
static char new_path[PATH_MAX + 8];
static int locked_fd = -1;
static mode_t mode;

static bool write_all(int fd, const char *bytes, size_t count)
{
    while (count > 0) {
        ssize_t written = write(fd, bytes, count);
        if (written < 0) {
            return false;
        }
        bytes += written;
        count -= (size_t)written;
    }
    return true;
}

static void sync_folder(void)
{
    char copy[PATH_MAX];
    int fd = open(dirname(memcpy(copy, path, sizeof copy)), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* The file has been replaced by now, and some file systems cannot sync a folder. */
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

static int create_new_file(void)
{
    unlink(new_path); /* left by a run that was killed */
    return open(new_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
}

/* Returns 0 or an errno value. The lock moves to the new file before that takes the name. */
static int replace_file(const char *bytes, size_t count)
{
    int fd = create_new_file();
    if (fd < 0) {
        return errno;
    }
    fchmod(fd, mode);
    flock(fd, LOCK_EX | LOCK_NB);
    if (!write_all(fd, bytes, count) || fsync(fd) != 0 || rename(new_path, path) != 0) {
        int error = errno;
        close(fd);
        unlink(new_path);
        return error;
    }
    sync_folder();
    close(locked_fd);
    locked_fd = fd;
    return 0;
}

static bool write_changes(const state_change *changes, size_t count)
{
    size_t length = 0;
    char *bytes = state_text_edit(&state, changes, count, &length);
    state_text edited = {0};
    text problem = {0};
    if (bytes == NULL) {
        text_add(&problem, "%s", strerror(ENOMEM));
    } else if (state_text_parse(&edited, bytes, length, &problem) && given_path != NULL) {
        int error = replace_file(bytes, length);
        text_add(&problem, "%s", error != 0 ? strerror(error) : "");
    }
    free(bytes);
    if (problem.length != 0) {
        log_event("cannot write the state file %s: %s",
                  given_path != NULL ? given_path : "in memory", problem.chars);
        state_text_free(&edited);
        return false;
    }
    state_text_free(&state);
    state = edited;
    return true;
}

/* False once somebody has removed the file, or put another in its place. */
static bool is_file_ours(void)
{
    struct stat status;
    return given_path == NULL || (fstat(locked_fd, &status) == 0 && status.st_nlink != 0);
}

bool state_save(const state_change *changes, size_t count)
{
    bool has_all = is_file_ours();
    for (size_t i = 0; has_all && i < count; i++) {
        has_all = state_text_has(&state, &changes[i]);
    }
    return has_all || write_changes(changes, count);
}

static const char *open_and_lock(void)
{
    struct stat status;
    locked_fd = open(given_path, O_RDWR | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);
    if (locked_fd < 0 || fstat(locked_fd, &status) != 0 || realpath(given_path, path) == NULL) {
        return strerror(errno);
    }
    if (!S_ISREG(status.st_mode)) {
        return "it is not a regular file";
    }
    if (flock(locked_fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return "another simulator is using it";
    }
    mode = status.st_mode & 0777;
    (void)snprintf(new_path, sizeof new_path, "%s.new~", path);
    int fd = create_new_file();
    if (fd < 0) {
        return "its folder cannot be written";
    }
    close(fd);
    unlink(new_path);
    return NULL;
}

static bool read_file(text *problem)
{
    char *bytes = malloc(MAX_STATE_BYTES + 1);
    ssize_t count = bytes != NULL ? read(locked_fd, bytes, MAX_STATE_BYTES + 1) : -1;
    if (count < 0) {
        text_add(problem, "%s", strerror(errno));
    }
    bool is_read =
        count == 0 || (count > 0 && state_text_parse(&state, bytes, (size_t)count, problem));
    free(bytes);
    return is_read;
}

bool state_open(const char *file)
{
    given_path = file;
    text problem = {0};
    bool existed = access(file, F_OK) == 0;
    const char *cause = open_and_lock();
    if (cause != NULL || !read_file(&problem)) {
        log_event("state file %s: %s", file, cause != NULL ? cause : problem.chars);
        return false;
    }
    if (existed && state.count == 0) {
        log_event("state file %s: it is empty, so every parameter has its default", file);
    }
    return state.count != 0 || write_changes(NULL, 0);
}

const char *state_get(param_key key)
{
    const state_line *line = state_text_find(&state, key);
    return line != NULL ? line->literal : NULL;
}

void state_complain(param_key key, const char *cause)
{
    const state_line *line = state_text_find(&state, key);
    log_event("state file %s: line %zu: %s = %s: %s", given_path, (size_t)(line - state.lines) + 1,
              key_text(key), line->literal, cause);
}
