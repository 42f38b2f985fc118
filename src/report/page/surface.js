// A body's triangles, shaded smoothly but for their creases, which get a line.

const CREASE_COSINE = Math.cos((35 * Math.PI) / 180);

/** Where more faces than this meet, as at the centre of a disc, comparing each with each would take too long. */
const MOST_FACES_BLENDED = 48;

function decode(base64, Type) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Type(bytes.buffer);
}

function cornersOf({ corners, grid: [low, high] }) {
  const steps = decode(corners, Uint16Array);
  const along = (corner, axis) => low[axis] + ((high[axis] - low[axis]) * steps[3 * corner + axis]) / 65535;
  return Array.from(
    { length: steps.length / 3 },
    (_, at) => new THREE.Vector3(along(at, 0), along(at, 1), along(at, 2)),
  );
}

function geometryOf(attributes) {
  const geometry = new THREE.BufferGeometry();
  for (const [name, values] of Object.entries(attributes)) {
    geometry.setAttribute(name, new THREE.Float32BufferAttribute(values, 3));
  }
  return geometry;
}

export function surfaceOf(body) {
  const corners = cornersOf(body);
  const indices = decode(body.indices, body.indexBytes === 2 ? Uint16Array : Uint32Array);
  const facesAt = corners.map(() => []);
  const normals = [];
  for (let face = 0; 3 * face < indices.length; face++) {
    const own = indices.subarray(3 * face, 3 * face + 3);
    normals.push(THREE.Triangle.getNormal(corners[own[0]], corners[own[1]], corners[own[2]], new THREE.Vector3()));
    for (const corner of own) facesAt[corner].push(face);
  }

  const [position, normal] = [new Float32Array(3 * indices.length), new Float32Array(3 * indices.length)];
  const [creases, firstFaces, sum] = [[], new Map(), new THREE.Vector3()];
  indices.forEach((corner, at) => {
    const face = Math.floor(at / 3);
    const neighbours = facesAt[corner].length > MOST_FACES_BLENDED ? [face] : facesAt[corner];
    sum.set(0, 0, 0);
    for (const other of neighbours) if (normals[other].dot(normals[face]) > CREASE_COSINE) sum.add(normals[other]);
    corners[corner].toArray(position, 3 * at);
    sum.normalize().toArray(normal, 3 * at);

    const next = indices[3 * face + ((at + 1) % 3)];
    const edge = Math.min(corner, next) * corners.length + Math.max(corner, next);
    if (!firstFaces.has(edge)) firstFaces.set(edge, face);
    else if (Math.abs(normals[firstFaces.get(edge)].dot(normals[face])) < CREASE_COSINE) {
      creases.push(...corners[corner].toArray(), ...corners[next].toArray());
    }
  });
  return { faces: geometryOf({ position, normal }), creases: geometryOf({ position: creases }) };
}
