// Reads objects that are shaped like the map messages of ROS. The server checks the values.

const MOST_TILT = 1e-3; // in radians. It allows for rounding
const DIGITS_OF_A_FLOAT32 = 9;

/** A nav_msgs/OccupancyGrid becomes a map, and any other map stays as it is. `refuse` makes an error from a message. */
export function plainMap(map, refuse) {
  if (map?.info === undefined || map.data === undefined) return map;
  const { width, height, resolution, origin } = map.info ?? {};
  if (!origin?.position || !origin.orientation) {
    throw refuse("map is not shaped like an OccupancyGrid: info.origin needs a position and an orientation");
  }
  const { x = 0, y = 0, z = 0, w = 0 } = origin.orientation;
  const tilt = 2 * Math.atan2(Math.hypot(x, y), Math.hypot(z, w));
  if (tilt > MOST_TILT) {
    const cause = `the origin of the OccupancyGrid has a roll or a pitch, which tilts it by ${tilt.toPrecision(3)} radians`;
    throw refuse(`${cause}; a map must be level`);
  }
  const yaw = Math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
  const frame = { resolution: asItWasWritten(resolution), origin: [origin.position.x, origin.position.y, yaw] };
  return { width, height, cells: map.data, ...frame, values: "occupancy" };
}

/** A map_msgs/OccupancyGridUpdate holds occupancies, and booleans are walls and free cells, whatever the map holds. */
export function plainWindow(window) {
  if (window?.data !== undefined && window.cells === undefined) {
    const { x, y, width, height, data, values = "occupancy" } = window;
    window = { x, y, width, height, cells: data, values };
  }
  if (!Array.isArray(window?.cells) || !window.cells.every((cell) => typeof cell === "boolean")) return window;
  return { ...window, cells: Uint8Array.from(window.cells, (isWall) => (isWall ? 254 : 0)), values: "costmap" };
}

/** ROS holds a resolution in 32 bits, so 0.05 arrives as 0.05000000074, and 1 m would fall short of cell 20. */
function asItWasWritten(number) {
  for (let digits = 1; typeof number === "number" && digits <= DIGITS_OF_A_FLOAT32; digits++) {
    const short = Number(number.toPrecision(digits));
    if (Math.fround(short) === number) return short;
  }
  return number;
}
