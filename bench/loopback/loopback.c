/* Prints the FC23 requests a second that one libmodbus client gets from our server and from a
 * libmodbus server, as a pair for each round. The rounds alternate, so load hits both alike. */
#include <arpa/inet.h>
#include <modbus.h>
#include <movifb/posix/modbus.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    ROUNDS = 21,
    REQUESTS = 3000,
    WORDS = 3,
    REGISTERS = 16,
    LONGEST_LIFE_S = 300
};

static void require(bool condition, const char *what)
{
    if (!condition) {
        perror(what);
        exit(EXIT_FAILURE);
    }
}

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    uint16_t *registers = user;
    if (request->read_address + request->read_count > REGISTERS ||
        request->write_address + request->write_count > REGISTERS) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    memcpy(registers + request->write_address, words, request->write_count * sizeof *words);
    memcpy(words, registers + request->read_address, request->read_count * sizeof *words);
    return MOVIFB_MODBUS_OK;
}

static pid_t fork_server(void)
{
    pid_t child = fork();
    require(child >= 0, "fork");
    alarm(LONGEST_LIFE_S);
    return child;
}

static pid_t start_ours(int *port)
{
    static uint16_t registers[REGISTERS];
    static movifb_posix_loop loop;
    static movifb_posix_modbus adapter;
    static movifb_modbus_connection connection;
    static movifb_modbus_server server;
    static const movifb_modbus_server_config config = {.port = &adapter.port,
                                                       .connections = &connection,
                                                       .connection_count = 1,
                                                       .user = registers,
                                                       .on_request = on_request};
    movifb_posix_modbus_init(&adapter, &server);
    require(movifb_modbus_server_init(&server, &config) == MOVIFB_OK &&
                movifb_posix_listen(&adapter.stream, &loop, "127.0.0.1", 0) == 0,
            "listen");
    *port = adapter.stream.tcp_port;
    pid_t child = fork_server();
    if (child != 0) {
        return child;
    }
    for (;;) {
        require(movifb_posix_wait(&loop, movifb_modbus_server_poll(&server)) == 0, "wait");
    }
}

static pid_t start_libmodbus(int *port)
{
    modbus_t *context = modbus_new_tcp("127.0.0.1", 0);
    int listener = modbus_tcp_listen(context, 1);
    struct sockaddr_in address;
    require(getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0,
            "listen");
    *port = ntohs(address.sin_port);
    pid_t child = fork_server();
    if (child != 0) {
        return child;
    }
    modbus_mapping_t *registers = modbus_mapping_new(0, 0, REGISTERS, 0);
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
    modbus_tcp_accept(context, &listener);
    for (int length = 0; (length = modbus_receive(context, request)) > 0;) {
        modbus_reply(context, request, length, registers);
    }
    _exit(EXIT_SUCCESS);
}

static double requests_a_second(modbus_t *client)
{
    uint32_t started_us = movifb_posix_now_us(NULL);
    for (unsigned i = 0; i < REQUESTS; i++) {
        const uint16_t written[WORDS] = {6, (uint16_t)i, 0};
        uint16_t read[WORDS];
        require(modbus_write_and_read_registers(client, 4, WORDS, written, 4, WORDS, read) ==
                        WORDS &&
                    memcmp(read, written, sizeof read) == 0,
                "FC23");
    }
    return REQUESTS * 1e6 / (movifb_posix_now_us(NULL) - started_us);
}

static modbus_t *connect_to(int port)
{
    modbus_t *client = modbus_new_tcp("127.0.0.1", port);
    require(modbus_set_response_timeout(client, 10, 0) == 0 && modbus_connect(client) == 0,
            "connect");
    return client;
}

int main(void)
{
    int ports[2];
    const pid_t servers[] = {start_libmodbus(&ports[1]), start_ours(&ports[0])};
    modbus_t *ours = connect_to(ports[0]);
    modbus_t *theirs = connect_to(ports[1]);
    for (int round = 0; round < ROUNDS; round++) {
        double our_rate = requests_a_second(ours);
        printf("%.0f %.0f\n", our_rate, requests_a_second(theirs));
    }
    for (size_t i = 0; i < 2; i++) {
        kill(servers[i], SIGTERM);
        waitpid(servers[i], NULL, 0);
    }
    return EXIT_SUCCESS;
}
