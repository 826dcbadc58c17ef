/* A board for example_firmware.c under qemu-arm. Its link is standard input, and it writes each route to standard output. */
#include "example_firmware.h"

enum { EXIT = 1, READ = 3, WRITE = 4, LINK = 0, OUTPUT = 1 };

static long call(long number, long first, const void *second, size_t third) {
    register long r0 __asm__("r0") = first;
    register const void *r1 __asm__("r1") = second;
    register size_t r2 __asm__("r2") = third;
    register long r7 __asm__("r7") = number;
    __asm__ volatile("svc 0" : "+r"(r0) : "r"(r1), "r"(r2), "r"(r7) : "memory");
    return r0;
}

/* The compiler may call these in any freestanding program. */
void *memset(void *to, int byte, size_t size) {
    while (size-- > 0) ((volatile uint8_t *)to)[size] = (uint8_t)byte;
    return to;
}

void *memcpy(void *to, const void *from, size_t size) {
    while (size-- > 0) ((volatile uint8_t *)to)[size] = ((const uint8_t *)from)[size];
    return to;
}

bool link_send(const uint8_t *bytes, size_t size) { return call(WRITE, LINK, bytes, size) == (long)size; }

size_t link_receive(uint8_t *into, size_t room) {
    long size = call(READ, LINK, into, room < 7 ? room : 7); /* a serial line gives a few bytes at a time */
    return size > 0 ? (size_t)size : 0;
}

static void drive(const char *map, waypoint to) {
    waypoint route[MAX_WAYPOINTS], from = {-3.5, -2.125};
    uint8_t count = (uint8_t)route_find(map, from, to, 0.25, 60000, route);
    call(WRITE, OUTPUT, &count, 1);
    call(WRITE, OUTPUT, route, count * sizeof *route);
}

void _start(void) {
    route_connected();
    drive("no such map", (waypoint){4.125, -1.5});
    drive("office", (waypoint){4.125, -1.5});
    call(EXIT, 0, NULL, 0);
}
