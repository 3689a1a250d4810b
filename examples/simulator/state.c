#include "state.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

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

static void sync_folder(const sim_state *state)
{
    char copy[PATH_MAX];
    int fd =
        open(dirname(memcpy(copy, state->path, sizeof copy)), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* The file has been replaced by now, and some file systems cannot sync a folder. */
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

static int create_new_file(const sim_state *state)
{
    unlink(state->new_path); /* left by a run that was killed */
    return open(state->new_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
}

/* Returns 0 or an errno value. The lock moves to the new file before that takes the name. */
static int replace_file(sim_state *state, const char *bytes, size_t count)
{
    int fd = create_new_file(state);
    if (fd < 0) {
        return errno;
    }
    fchmod(fd, state->mode);
    flock(fd, LOCK_EX | LOCK_NB);
    if (!write_all(fd, bytes, count) || fsync(fd) != 0 ||
        rename(state->new_path, state->path) != 0) {
        int error = errno;
        close(fd);
        unlink(state->new_path);
        return error;
    }
    sync_folder(state);
    close(state->locked_fd);
    state->locked_fd = fd;
    return 0;
}

static bool write_changes(sim_state *state, const state_change *changes, size_t count)
{
    size_t length = 0;
    char *bytes = state_text_edit(&state->content, changes, count, &length);
    state_text edited = {0};
    text problem = {0};
    if (bytes == NULL) {
        text_add(&problem, "%s", strerror(ENOMEM));
    } else if (state_text_parse(&edited, bytes, length, &problem) && state->given_path != NULL) {
        int error = replace_file(state, bytes, length);
        text_add(&problem, "%s", error != 0 ? strerror(error) : "");
    }
    free(bytes);
    if (problem.length != 0) {
        log_event("cannot write the state file %s: %s",
                  state->given_path != NULL ? state->given_path : "in memory", problem.chars);
        state_text_free(&edited);
        return false;
    }
    state_text_free(&state->content);
    state->content = edited;
    return true;
}

/* False once somebody has removed the file, or put another in its place. */
static bool is_file_ours(const sim_state *state)
{
    struct stat status;
    return state->given_path == NULL ||
           (fstat(state->locked_fd, &status) == 0 && status.st_nlink != 0);
}

bool state_save(sim_state *state, const state_change *changes, size_t count)
{
    bool has_all = is_file_ours(state);
    for (size_t i = 0; has_all && i < count; i++) {
        has_all = state_text_has(&state->content, &changes[i]);
    }
    return has_all || write_changes(state, changes, count);
}

static const char *open_and_lock(sim_state *state)
{
    struct stat status;
    state->locked_fd = open(state->given_path, O_RDWR | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);
    if (state->locked_fd < 0 || fstat(state->locked_fd, &status) != 0 ||
        realpath(state->given_path, state->path) == NULL) {
        return strerror(errno);
    }
    if (!S_ISREG(status.st_mode)) {
        return "it is not a regular file";
    }
    if (flock(state->locked_fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return "another simulator is using it";
    }
    state->mode = status.st_mode & 0777;
    (void)snprintf(state->new_path, sizeof state->new_path, "%s.new~", state->path);
    int fd = create_new_file(state);
    if (fd < 0) {
        return "its folder cannot be written";
    }
    close(fd);
    unlink(state->new_path);
    return NULL;
}

static bool read_file(sim_state *state, text *problem)
{
    char *bytes = malloc(MAX_STATE_BYTES + 1);
    ssize_t count = bytes != NULL ? read(state->locked_fd, bytes, MAX_STATE_BYTES + 1) : -1;
    if (count < 0) {
        text_add(problem, "%s", strerror(errno));
    }
    bool is_read = count == 0 ||
                   (count > 0 && state_text_parse(&state->content, bytes, (size_t)count, problem));
    free(bytes);
    return is_read;
}

bool state_open(sim_state *state, const char *file)
{
    state->given_path = file;
    text problem = {0};
    bool existed = access(file, F_OK) == 0;
    const char *cause = open_and_lock(state);
    if (cause != NULL || !read_file(state, &problem)) {
        log_event("state file %s: %s", file, cause != NULL ? cause : problem.chars);
        return false;
    }
    if (existed && state->content.count == 0) {
        log_event("state file %s: it is empty, so every parameter has its default", file);
    }
    return state->content.count != 0 || write_changes(state, NULL, 0);
}

const char *state_get(const sim_state *state, param_key key)
{
    const state_line *line = state_text_find(&state->content, key);
    return line != NULL ? line->literal : NULL;
}

void state_complain(const sim_state *state, param_key key, const char *cause)
{
    const state_line *line = state_text_find(&state->content, key);
    log_event("state file %s: line %zu: %s = %s: %s", state->given_path,
              (size_t)(line - state->content.lines) + 1, key_text(key), line->literal, cause);
}
