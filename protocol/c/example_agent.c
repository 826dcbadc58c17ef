/* An agent that crosses a room. It takes a few steps of each plan, and asks again from there.
 *
 *   cc -std=c99 example_agent.c -o example_agent && ./example_agent [HOST [PORT]]
 *
 * ANYPLAN_TOKEN holds the server's token, if it has one. To port it, replace dial, send and recv.
 */
#define _POSIX_C_SOURCE 200809L

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "anyplan.h"

enum { HEIGHT = 5, GOAL_X = 11, GOAL_Y = 0, STEPS_PER_PLAN = 4, MOST_PLANS = 100 };
static const char *const ROOM[HEIGHT] = {
    "...#....#...",
    "...#....#...",
    "...#.##.#...",
    ".....#..#...",
    ".....#......",
};

static uint8_t outgoing[256], incoming[1024];

static void die(const char *why) {
    fprintf(stderr, "%s\n", why);
    exit(EXIT_FAILURE);
}

/* Text from a server must not steer the terminal, so all but printable ASCII is escaped. */
static void report(anyplan_text text, const char *ending) {
    for (size_t i = 0; i < text.size; i++) {
        unsigned char byte = (unsigned char)text.data[i];
        if (byte >= ' ' && byte <= '~') fputc(byte, stderr);
        else fprintf(stderr, "\\x%02x", (unsigned)byte);
    }
    fputs(ending, stderr);
}

static int dial(const char *host, const char *port) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM}, *found;
    int server = -1, on = 1;
    if (getaddrinfo(host, port, &hints, &found) != 0) die("unknown host or port");
    for (struct addrinfo *place = found; place && server < 0; place = place->ai_next) {
        server = socket(place->ai_family, place->ai_socktype, place->ai_protocol);
        if (server >= 0 && connect(server, place->ai_addr, place->ai_addrlen) != 0) {
            close(server);
            server = -1;
        }
    }
    freeaddrinfo(found);
    if (server < 0) die("no anyplan server there; start one with anyplan-server");
    setsockopt(server, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    return server;
}

static void write_submit(anyplan_writer *w, uint64_t id, int32_t x, int32_t y) {
    anyplan_begin(w, "submit", id);
    anyplan_open_map(anyplan_key(w, "problem"));
    anyplan_put_text(anyplan_key(w, "domain"), "grid");
    anyplan_open_map(anyplan_key(w, "map"));
    anyplan_open_list(anyplan_key(w, "rows"));
    for (int row = 0; row < HEIGHT; row++) anyplan_put_text(w, ROOM[row]);
    anyplan_close(w); /* rows */
    anyplan_close(w); /* map */
    anyplan_put_cell(anyplan_key(w, "start"), x, y);
    anyplan_put_cell(anyplan_key(w, "goal"), GOAL_X, GOAL_Y);
    anyplan_close(w); /* problem */
    anyplan_put_int(anyplan_key(w, "deadline_ms"), 100);
    if (anyplan_end(w) != ANYPLAN_OK) die("the request does not fit its buffer");
}

static void send_requests(int server, anyplan_writer *w) {
    for (size_t sent = 0; sent < w->size;) {
        ssize_t size = send(server, w->data + sent, w->size - sent, 0);
        if (size < 0) die("lost the connection");
        sent += (size_t)size;
    }
    anyplan_writer_init(w, w->data, w->capacity);
}

static anyplan_reply next_reply(int server, anyplan_reader *r) {
    anyplan_reply reply;
    anyplan_code code;
    while ((code = anyplan_read(r, &reply)) == ANYPLAN_MORE) {
        size_t room;
        uint8_t *into = anyplan_room(r, &room);
        ssize_t size = recv(server, into, room, 0);
        if (size <= 0) die("lost the connection");
        anyplan_received(r, (size_t)size);
    }
    if (code != ANYPLAN_OK) die(code == ANYPLAN_OVERFLOW ? "a reply does not fit its buffer" : "a damaged reply");
    return reply;
}

static anyplan_reply next_result(int server, anyplan_reader *r) {
    for (;;) {
        anyplan_reply reply = next_reply(server, r);
        anyplan_value warning;
        while (anyplan_next(&reply.warnings, &warning)) report(warning.text, "\n");
        if (reply.type == ANYPLAN_REPLY_RESULT) return reply;
        if (reply.type == ANYPLAN_REPLY_ERROR) {
            report(reply.code, ": ");
            report(reply.message, "\n");
            exit(EXIT_FAILURE);
        }
    }
}

int main(int argc, char **argv) {
    int server = dial(argc > 1 ? argv[1] : "127.0.0.1", argc > 2 ? argv[2] : "7683");
    int32_t x = 0, y = 0;
    anyplan_writer writer;
    anyplan_reader reader;
    signal(SIGPIPE, SIG_IGN);
    anyplan_writer_init(&writer, outgoing, sizeof outgoing);
    anyplan_reader_init(&reader, incoming, sizeof incoming);
    anyplan_hello(&writer, getenv("ANYPLAN_TOKEN"));

    for (uint64_t id = 1; x != GOAL_X || y != GOAL_Y; id++) {
        if (id > MOST_PLANS) die("gave up");
        write_submit(&writer, id, x, y);
        send_requests(server, &writer);
        anyplan_reply result = next_result(server, &reader);
        if (result.status == ANYPLAN_UNSOLVABLE) die("there is no way to the goal");
        anyplan_value action;
        for (int step = 0; step < STEPS_PER_PLAN && anyplan_next(&result.plan, &action); step++) {
            if (!anyplan_as_cell(&action, &x, &y)) die("an action is not a cell");
            printf("%ld %ld\n", (long)x, (long)y);
        }
    }
    puts("arrived");
    close(server);
    return EXIT_SUCCESS;
}
