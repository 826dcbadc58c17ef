/* What example_firmware.c offers to the rest of a robot's firmware, and what it needs from it. */
#ifndef EXAMPLE_FIRMWARE_H
#define EXAMPLE_FIRMWARE_H

#include "anyplan.h"

#define MAX_WAYPOINTS 32

typedef struct {
    anyplan_real x, y;
} waypoint;

/* You write these two, for your link to the server. link_receive waits for bytes, and gives 0 if the link is lost. */
bool link_send(const uint8_t *bytes, size_t size);
size_t link_receive(uint8_t *into, size_t room);

/* Call it each time that the link is opened. */
void route_connected(void);

/* Gives the number of waypoints, or 0 if there is no route that reaches the goal and fits. */
size_t route_find(const char *map, waypoint from, waypoint to, anyplan_real radius, uint32_t deadline_ms,
                  waypoint route[MAX_WAYPOINTS]);

#endif
