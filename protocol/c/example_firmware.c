/* A small robot's whole use of anyplan, with no operating system and no C library.
 * It asks for a route in metres, on a map that the server keeps, and reads the route's waypoints.
 */
#include "example_firmware.h"

#define REQUEST_BYTES 192
#define REPLY_BYTES (512 + 19 * MAX_WAYPOINTS) /* the fixed fields, a warning or two, and the path */

static uint8_t request[REQUEST_BYTES], replies[REPLY_BYTES];
static anyplan_reader reader;
static uint32_t last_id;

static bool ask(const char *map, waypoint from, waypoint to, anyplan_real radius, uint32_t deadline_ms) {
    anyplan_writer writer, *w = &writer;
    anyplan_writer_init(w, request, sizeof request);
    anyplan_begin(w, "submit", ++last_id);
    anyplan_open_map(anyplan_key(w, "problem"));
    anyplan_put_text(anyplan_key(w, "domain"), "grid");
    anyplan_put_text(anyplan_key(w, "map"), map);
    anyplan_put_text(anyplan_key(w, "units"), "metres");
    anyplan_put_point(anyplan_key(w, "start"), from.x, from.y);
    anyplan_put_point(anyplan_key(w, "goal"), to.x, to.y);
    anyplan_put_real(anyplan_key(w, "radius"), radius);
    anyplan_close(w);
    anyplan_put_uint(anyplan_key(w, "deadline_ms"), deadline_ms);
    anyplan_put_bool(anyplan_key(w, "stream"), false);
    anyplan_put_bool(anyplan_key(w, "plan"), false); /* the path is enough, and is much shorter */
    return anyplan_end(w) == ANYPLAN_OK && link_send(request, w->size);
}

static bool next_reply(anyplan_reply *reply) {
    anyplan_code code;
    while ((code = anyplan_read(&reader, reply)) == ANYPLAN_MORE) {
        size_t room;
        uint8_t *into = anyplan_room(&reader, &room);
        size_t size = link_receive(into, room);
        if (size == 0) return false;
        anyplan_received(&reader, size);
    }
    return code == ANYPLAN_OK;
}

void route_connected(void) { anyplan_reader_init(&reader, replies, sizeof replies); }

size_t route_find(const char *map, waypoint from, waypoint to, anyplan_real radius, uint32_t deadline_ms,
                  waypoint route[MAX_WAYPOINTS]) {
    anyplan_reply reply;
    anyplan_value point;
    size_t count = 0;
    if (!ask(map, from, to, radius, deadline_ms)) return 0;
    do {
        if (!next_reply(&reply)) return 0;
    } while (reply.type == ANYPLAN_REPLY_WELCOME || (reply.has_id && reply.id != last_id));

    if (reply.status != ANYPLAN_OPTIMAL && reply.status != ANYPLAN_FEASIBLE) return 0;
    if (reply.path.left > MAX_WAYPOINTS) return 0;
    for (; anyplan_next(&reply.path, &point); count++) {
        if (!anyplan_as_point(&point, &route[count].x, &route[count].y)) return 0;
    }
    return count;
}
