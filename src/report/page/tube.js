// The wire, as a tube about a list of points.

const SIDES = 14;
const SAME_POINT = 2e-3;

export const WIRE_COLOURS = { plain: 0xf07b12, forming: 0x1f6feb };

/** Thin wire on a large machine would vanish, so from afar it swells to a few pixels. */
function keepVisible(material, radius, pixel) {
  const swell = "transformed += normal * max(0.0, -1.5 * pixel * (modelViewMatrix * vec4(position, 1.0)).z - radius);";
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, { pixel, radius: { value: radius } });
    const body = shader.vertexShader.replace("#include <begin_vertex>", `$&\n${swell}`);
    shader.vertexShader = `uniform float pixel, radius;\n${body}`;
  };
}

/** Colours blend from ring to ring, so plain wire gets a further ring just before any other colour. */
function withSharpColour(knot, at, knots) {
  const beside = (other) => {
    if (knot.colour !== WIRE_COLOURS.plain || !other || other.colour === knot.colour) return [];
    return [{ ...knot, point: other.point.clone().lerp(knot.point, 0.01) }];
  };
  return [...beside(knots[at - 1]), knot, ...beside(knots[at + 1])];
}

export class Tube {
  /** `pixel.value` is the size of a pixel at a depth of 1. */
  constructor(diameter, pixel) {
    this.radius = diameter / 2;
    this.capacity = 0;
    const solid = new THREE.MeshPhongMaterial({ vertexColors: true, specular: 0x555555, shininess: 60 });
    // Wire behind a body shows through it faintly.
    const ghost = new THREE.MeshBasicMaterial({
      color: WIRE_COLOURS.plain,
      transparent: true,
      opacity: 0.4,
      depthFunc: THREE.GreaterDepth,
      depthWrite: false,
    });
    this.mesh = Object.assign(new THREE.Mesh(undefined, solid), { name: "wire" });
    this.ghost = new THREE.Mesh(undefined, ghost);
    for (const material of [solid, ghost]) keepVisible(material, this.radius, pixel);
    this.group = new THREE.Group().add(this.mesh, this.ghost);
    for (const each of this.group.children) each.frustumCulled = false;
  }

  /** Each of `knots` has a `point` and a `colour`. */
  draw(knots) {
    const distinct = knots.filter((knot, at) => at === 0 || knot.point.distanceTo(knots[at - 1].point) > SAME_POINT);
    this.group.visible = distinct.length > 1;
    if (!this.group.visible) return;
    // A ring of no size closes each end.
    const rings = [distinct[0], ...distinct.flatMap(withSharpColour), distinct.at(-1)];
    this.reserve(rings.length);
    const { position, normal, color } = this.mesh.geometry.attributes;
    const [ahead, up, side, out] = [0, 1, 2, 3].map(() => new THREE.Vector3(0, 0, 1));
    const colour = new THREE.Color();
    rings.forEach((knot, ring) => {
      const [before, after] = [rings[ring - 1] ?? knot, rings[ring + 1] ?? knot];
      const isCap = ring === 0 || ring === rings.length - 1;
      if (!isCap) {
        out.subVectors(after.point, knot.point).normalize();
        ahead.subVectors(knot.point, before.point).normalize().add(out).normalize();
        up.projectOnPlane(ahead).normalize();
        side.crossVectors(ahead, up);
      }
      colour.set(knot.colour);
      for (let step = 0; step < SIDES; step++) {
        const [angle, at] = [(2 * Math.PI * step) / SIDES, 3 * (ring * SIDES + step)];
        out.copy(up).multiplyScalar(Math.cos(angle)).addScaledVector(side, Math.sin(angle)).toArray(normal.array, at);
        out
          .multiplyScalar(isCap ? 0 : this.radius)
          .add(knot.point)
          .toArray(position.array, at);
        colour.toArray(color.array, at);
      }
    });
    for (const attribute of [position, normal, color]) attribute.needsUpdate = true;
    this.mesh.geometry.setDrawRange(0, 6 * SIDES * (rings.length - 1));
  }

  reserve(rings) {
    if (rings <= this.capacity) return;
    this.capacity = 2 * rings;
    const attribute = (count) => new THREE.BufferAttribute(new Float32Array(3 * count), 3);
    const geometry = new THREE.BufferGeometry();
    for (const name of ["position", "normal", "color"]) geometry.setAttribute(name, attribute(SIDES * this.capacity));
    const indices = [];
    for (let corner = 0; corner < SIDES * (this.capacity - 1); corner++) {
      const next = corner - (corner % SIDES) + ((corner + 1) % SIDES);
      indices.push(corner, next, next + SIDES, corner, next + SIDES, corner + SIDES);
    }
    this.mesh.geometry.dispose();
    this.mesh.geometry = geometry.setIndex(indices);
    this.ghost.geometry = geometry;
  }
}
