// Interpolates between key frames. A track has a row for each frame, or only one if it never changes.

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The frame at or before `value` among rising `keys`, and how far `value` is towards the next. */
export function locate(keys, value) {
  let index = 0;
  while (index < keys.length - 2 && keys[index + 1] <= value) index++;
  const span = keys[index + 1] - keys[index];
  return { index, blend: span > 0 ? clamp((value - keys[index]) / span, 0, 1) : 1 };
}

function rowsAround(track, { index }) {
  return [track[Math.min(index, track.length - 1)], track[Math.min(index + 1, track.length - 1)]];
}

export function numbersAt(track, place) {
  const [from, to] = rowsAround(track, place);
  return from.map((value, column) => value + (to[column] - value) * place.blend);
}

/** Gives `object` the pose of a track whose rows are a position and a quaternion. */
export function poseAt(track, place, object = new THREE.Object3D()) {
  const [from, to] = rowsAround(track, place).map((row) => new THREE.Quaternion().fromArray(row, 3).normalize());
  object.position.fromArray(numbersAt(track, place));
  object.quaternion.copy(from).slerp(to, place.blend);
  return object;
}

/** The same for an axis, whose poses lie evenly from `min` to `max`. */
export function poseOnAxis({ min, max, poses }, value, object) {
  const steps = max > min ? ((value - min) / (max - min)) * (poses.length - 1) : 0;
  return poseAt(poses, { index: Math.floor(steps), blend: steps % 1 }, object);
}

export function vectors(numbers) {
  return Array.from({ length: numbers.length / 3 }, (_, index) => new THREE.Vector3().fromArray(numbers, 3 * index));
}
