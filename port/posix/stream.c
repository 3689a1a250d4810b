#include "protocol.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "arrival.h"

/* A peer that has been silent this long makes way for a new one, if all places are taken. */
#define DEAD_AFTER_US UINT64_C(10000000)

int movifb_fd_prepare(int fd)
{
    int flags = fcntl(fd, F_GETFL);
    if (flags < 0 || fcntl(fd, F_SETFL, flags | O_NONBLOCK) < 0 ||
        fcntl(fd, F_SETFD, FD_CLOEXEC) < 0) {
        return errno;
    }
    return 0;
}

int movifb_fd_abandon(int fd)
{
    int error = errno;
    close(fd);
    return error;
}

static uint8_t number_of(const movifb_posix_peer *peer)
{
    return (uint8_t)(peer - peer->stream->peers);
}

static void tap(const movifb_posix_peer *peer, bool outgoing, const uint8_t *bytes, size_t count)
{
    const movifb_posix_stream *stream = peer->stream;
    if (stream->tap != NULL) {
        stream->tap(stream->tap_user, number_of(peer), outgoing, bytes, count);
    }
}

static void close_once(int *fd)
{
    if (*fd >= 0) {
        close(*fd);
        *fd = -1;
    }
}

void movifb_stream_drop(movifb_posix_stream *stream, uint8_t peer)
{
    close_once(&stream->peers[peer].watch.fd);
}

static void lose(movifb_posix_peer *peer, int error)
{
    movifb_posix_stream *stream = peer->stream;
    if (stream->is_terminal) {
        stream->error = error;
    }
    close_once(&peer->watch.fd);
    if (stream->protocol->on_close != NULL) {
        stream->protocol->on_close(stream->adapter, number_of(peer));
    }
}

static bool would_block(void)
{
    return errno == EAGAIN || errno == EINTR;
}

static bool flush(movifb_posix_peer *peer)
{
    int fd = peer->watch.fd;
    ssize_t sent = peer->stream->is_terminal
                       ? write(fd, peer->output, peer->output_length)
                       : send(fd, peer->output, peer->output_length, MSG_NOSIGNAL);
    if (sent < 0) {
        return would_block();
    }
    peer->output_length = (uint16_t)(peer->output_length - sent);
    memmove(peer->output, peer->output + sent, peer->output_length);
    return true;
}

bool movifb_stream_has_room(const movifb_posix_stream *stream, uint8_t peer, size_t count)
{
    return count <= sizeof stream->peers[peer].output - stream->peers[peer].output_length;
}

bool movifb_posix_write(movifb_posix_stream *stream, uint8_t peer, const uint8_t *bytes,
                        size_t count)
{
    movifb_posix_peer *to = &stream->peers[peer];
    if (to->watch.fd < 0) {
        return true;
    }
    if (!movifb_stream_has_room(stream, peer, count)) {
        return false;
    }
    tap(to, true, bytes, count);
    memcpy(to->output + to->output_length, bytes, count);
    to->output_length = (uint16_t)(to->output_length + count);
    /* A failure shows again at the next wait, outside the stack's call. */
    flush(to);
    return true;
}

static size_t offer_input(movifb_posix_peer *peer)
{
    movifb_posix_stream *stream = peer->stream;
    stream->offered_since_us = peer->input_since_us;
    size_t taken = stream->protocol->on_bytes(stream->adapter, number_of(peer),
                                              peer->input + peer->input_start,
                                              (size_t)(peer->input_end - peer->input_start));
    peer->input_start = (uint16_t)(peer->input_start + taken);
    return taken;
}

static bool holds_input(const movifb_posix_peer *peer)
{
    return peer->input_start != peer->input_end;
}

/* Replies that are backed up do not stop the reading, since a stop may be next. */
static bool wants_input(const movifb_posix_peer *peer)
{
    return !holds_input(peer) && !(peer->has_ended && peer->output_length != 0);
}

static short prepare_peer(void *user, uint32_t *idle_us)
{
    movifb_posix_peer *peer = user;
    if (peer->watch.fd >= 0 && holds_input(peer) && offer_input(peer) != 0) {
        *idle_us = 0;
    }
    return (short)((wants_input(peer) ? POLLIN : 0) | (peer->output_length != 0 ? POLLOUT : 0));
}

static ssize_t read_input(movifb_posix_peer *peer)
{
    movifb_posix_watch *watch = &peer->watch;
    peer->input_since_us = watch->empty_at_us;
    uint64_t now_us = movifb_arrival_now_us();
    ssize_t count = read(watch->fd, peer->input, sizeof peer->input);
    if (count <= 0) {
        return count;
    }
    /* A socket gives all that it has. A terminal may have more on the way from its driver. */
    if (!peer->stream->is_terminal && (size_t)count < sizeof peer->input) {
        watch->empty_at_us = now_us;
    } else {
        movifb_arrival_check(watch);
    }
    return count;
}

static void receive(movifb_posix_peer *peer)
{
    ssize_t count = read_input(peer);
    if (count == 0 && peer->output_length != 0) {
        peer->has_ended = true; /* It is read again when its replies have gone. */
        return;
    }
    if (count <= 0) {
        if (count == 0 || !would_block()) {
            lose(peer, count == 0 ? EIO : errno);
        }
        return;
    }
    if (peer->stream->pty_far_end >= 0) {
        movifb_pty_rearm(peer->stream->pty_far_end);
    }
    peer->heard_us = movifb_arrival_now_us();
    peer->input_start = 0;
    peer->input_end = (uint16_t)count;
    tap(peer, false, peer->input, (size_t)count);
    offer_input(peer);
}

static void on_peer_ready(void *user, short events)
{
    movifb_posix_peer *peer = user;
    bool reads = events != POLLOUT && wants_input(peer);
    if (peer->output_length != 0 && !flush(peer)) {
        lose(peer, errno);
    } else if (reads) {
        receive(peer);
    }
}

void movifb_stream_init(movifb_posix_stream *stream, const movifb_posix_protocol *protocol,
                        void *adapter)
{
    memset(stream, 0, sizeof *stream);
    stream->protocol = protocol;
    stream->adapter = adapter;
    stream->pty_far_end = -1;
    stream->listener = (movifb_posix_watch){.fd = -1, .user = stream};
    for (size_t i = 0; i < MOVIFB_POSIX_PEERS; i++) {
        movifb_posix_peer *peer = &stream->peers[i];
        peer->stream = stream;
        peer->watch = (movifb_posix_watch){
            .fd = -1, .user = peer, .prepare = prepare_peer, .on_ready = on_peer_ready};
    }
}

void movifb_stream_attach(movifb_posix_stream *stream, movifb_posix_loop *loop)
{
    /* The listener is served last, so that a peer who has left makes room for the next. */
    movifb_posix_add(loop, &stream->listener);
    stream->loop = loop;
}

static uint8_t admit(movifb_posix_stream *stream)
{
    if (stream->protocol->admit != NULL) {
        return stream->protocol->admit(stream->adapter);
    }
    uint8_t quietest = 0;
    for (uint8_t i = 0; i < MOVIFB_POSIX_PEERS; i++) {
        if (stream->peers[i].watch.fd < 0) {
            return i;
        }
        if (stream->peers[i].heard_us < stream->peers[quietest].heard_us) {
            quietest = i;
        }
    }
    if (movifb_arrival_now_us() - stream->peers[quietest].heard_us < DEAD_AFTER_US) {
        stream->refusals++;
        return MOVIFB_POSIX_PEERS;
    }
    lose(&stream->peers[quietest], ETIMEDOUT);
    return quietest;
}

void movifb_stream_adopt(movifb_posix_stream *stream, int fd, uint64_t empty_at_us)
{
    uint8_t number = admit(stream);
    if (number >= MOVIFB_POSIX_PEERS) {
        close(fd);
        return;
    }
    movifb_posix_peer *peer = &stream->peers[number];
    /* A number joins the loop when it is first used, so that each wait walks few watches. */
    if (peer->watch.next == NULL) {
        movifb_posix_add(stream->loop, &peer->watch);
    }
    peer->watch.fd = fd;
    movifb_arrival_track(&peer->watch, empty_at_us);
    peer->input_start = peer->input_end = peer->output_length = 0;
    peer->has_ended = false;
    peer->heard_us = movifb_arrival_now_us();
    tap(peer, false, peer->input, 0);
}

void movifb_posix_close(movifb_posix_stream *stream)
{
    close_once(&stream->listener.fd);
    close_once(&stream->pty_far_end);
    for (uint8_t i = 0; i < MOVIFB_POSIX_PEERS; i++) {
        movifb_stream_drop(stream, i);
    }
}
