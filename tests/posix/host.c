#include "host.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/sockios.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum {
    /* Only a failure waits this long. */
    PATIENCE_MS = 30000,
    /* Left alone, the kernel grows this buffer, and replies never back up. */
    CLIENT_BUFFER_BYTES = 8192,
    MOST_WAITS = 1000000
};

host_state host;

/* The linker's --wrap gives these their names. */
int real_poll(struct pollfd *descriptors, nfds_t count, int timeout_ms) __asm__("__real_poll");
int fake_poll(struct pollfd *descriptors, nfds_t count, int timeout_ms) __asm__("__wrap_poll");
int fake_clock(clockid_t clock, struct timespec *now) __asm__("__wrap_clock_gettime");

int fake_clock(clockid_t clock, struct timespec *now)
{
    (void)clock;
    now->tv_sec = (time_t)(host.now_us / 1000000);
    now->tv_nsec = (long)(host.now_us % 1000000) * 1000;
    return 0;
}

int fake_poll(struct pollfd *descriptors, nfds_t count, int timeout_ms)
{
    uint64_t end_us = host.now_us + (uint64_t)timeout_ms * MS;
    int ready = real_poll(descriptors, count, 0);
    if (ready == 0 && host.act != NULL && host.act_at_us < end_us) {
        void (*act)(void) = host.act;
        host.act = NULL;
        host.now_us = host.act_at_us;
        act();
        ready = real_poll(descriptors, count, 0);
    }
    if (ready == 0 && host.now_us < end_us) {
        host.now_us = end_us;
    }
    return ready;
}

void host_start(movifb_posix_stream *stream, uint32_t (*poll_stack)(void))
{
    host = (host_state){
        .now_us = UINT32_MAX - 1000 * MS, .poll_stack = poll_stack, .stream = stream, .client = -1};
}

int host_stop(void **state)
{
    (void)state;
    movifb_posix_close(host.stream);
    close(host.client);
    return 0;
}

void host_listen(void)
{
    assert_int_equal(movifb_posix_listen(host.stream, &host.loop, "127.0.0.1", 0), 0);
}

void host_open_pty(void)
{
    char link[40];
    (void)snprintf(link, sizeof link, "posix-%ld.pty", (long)getpid());
    assert_int_equal(movifb_posix_open_pty(host.stream, &host.loop, link), 0);
    host.client = open(link, O_RDWR | O_NOCTTY);
    unlink(link);
}

void host_run(uint32_t time_us)
{
    for (uint64_t end_us = host.now_us + time_us; host.now_us < end_us; host.waits++) {
        uint32_t left_us = (uint32_t)(end_us - host.now_us);
        uint32_t idle_us = host.poll_stack != NULL ? host.poll_stack() : left_us;
        assert_int_equal(movifb_posix_wait(&host.loop, idle_us < left_us ? idle_us : left_us), 0);
        assert_true(host.waits < MOST_WAITS);
    }
}

static void wait_for_input(int fd)
{
    assert_int_equal(real_poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, PATIENCE_MS), 1);
}

void client_connect(void)
{
    const struct sockaddr_in address = {.sin_family = AF_INET,
                                        .sin_port = htons(host.stream->tcp_port),
                                        .sin_addr = {.s_addr = htonl(INADDR_LOOPBACK)}};
    host.client = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(host.client, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(host.client, SOL_SOCKET, SO_RCVBUF, &(int){CLIENT_BUFFER_BYTES}, sizeof(int));
    assert_int_equal(connect(host.client, (const struct sockaddr *)&address, sizeof address), 0);
    wait_for_input(host.stream->listener.fd);
}

static int ask_kernel(int fd, unsigned long request)
{
    int count = 0;
    assert_int_equal(ioctl(fd, request, &count), 0);
    return count;
}

void client_write(const void *bytes, size_t count)
{
    /* A client that has not been accepted has no far end to look at, only its acknowledgement. */
    int far_end = host.stream->peers[0].watch.fd;
    int total = far_end >= 0 ? ask_kernel(far_end, FIONREAD) + (int)count : 0;
    assert_int_equal(write(host.client, bytes, count), count);
    for (int waited_ms = 0; far_end >= 0 ? ask_kernel(far_end, FIONREAD) < total
                                         : ask_kernel(host.client, SIOCOUTQ) != 0;
         waited_ms++) {
        assert_true(waited_ms < PATIENCE_MS);
        real_poll(NULL, 0, 1);
    }
}

void client_send(const char *hex_text)
{
    hex_bytes data = hex(hex_text);
    client_write(data.bytes, data.count);
}

void client_expect_bytes(const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t byte = 0;
        wait_for_input(host.client);
        assert_int_equal(read(host.client, &byte, 1), 1);
        assert_int_equal(byte, ((const uint8_t *)bytes)[i]);
    }
}

void client_expect(const char *hex_text)
{
    hex_bytes data = hex(hex_text);
    client_expect_bytes(data.bytes, data.count);
}

void client_expect_close(int client)
{
    uint8_t byte = 0;
    wait_for_input(client);
    assert_int_equal(read(client, &byte, 1), 0);
}
