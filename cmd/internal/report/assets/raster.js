// Draws capsules and ribbons against a depth buffer in plain JavaScript, so that the page
// needs no WebGL. A shape is FIELDS numbers: two ends, radius, red, green,
// blue, frame, name, whether it is a ribbon, two sides, two normals, and a lift
// towards the eye.
const FIELDS = 26, RADIUS = 6, RED = 7, FRAME = 10, NAME = 11, RIBBON = 12, SIDE = 13, NORMAL = 19, LIFT = 25;

// packNormal gives the index of a direction in the tables of lighting.
const packNormal = (x, y) => (64 + 63 * y) << 7 | (64 + 63 * x);

const along = (p, direction, t) => [p[0] + t * direction[0], p[1] + t * direction[1], p[2] + t * direction[2]];

class Raster {
  resize(width, height) {
    this.width = width;
    this.height = height;
    if (!this.depth || this.depth.length < width * height) {
      this.depth = new Float32Array(width * height);
      this.owner = new Int32Array(width * height);
      this.normal = new Uint16Array(width * height);
    }
    this.depth.fill(-Infinity, 0, width * height);
    this.owner.fill(-1, 0, width * height);
  }

  // draw projects the shapes by a rotation m, a centre and a scale.
  draw(shapes, m, centre, scale) {
    const turn = (at, f) => [f * (m[0] * shapes[at] + m[1] * shapes[at + 1] + m[2] * shapes[at + 2]),
      -f * (m[3] * shapes[at] + m[4] * shapes[at + 1] + m[5] * shapes[at + 2]),
      f * (m[6] * shapes[at] + m[7] * shapes[at + 1] + m[8] * shapes[at + 2])];
    const shift = row => scale * (m[row] * centre[0] + m[row + 1] * centre[1] + m[row + 2] * centre[2]);
    const origin = [this.width / 2 - shift(0), this.height / 2 + shift(3), -shift(6)];
    // The nearer half goes first, and spares most pixels of the other.
    for (const near of [true, false]) {
      for (let at = 0; at < shapes.length; at += FIELDS) {
        const a = along(origin, turn(at, scale), 1);
        if (a[2] > 0 !== near) continue;
        const b = along(origin, turn(at + 3, scale), 1), r = Math.max(scale * shapes[at + RADIUS], 0.7);
        a[2] += scale * shapes[at + LIFT];
        b[2] += scale * shapes[at + LIFT];
        if (shapes[at + RIBBON]) {
          this.ribbon(at, a, b, r, turn(at + SIDE, scale), turn(at + SIDE + 3, scale), turn(at + NORMAL, 0.01), turn(at + NORMAL + 3, 0.01));
        } else {
          this.capsule(at, a, b, r);
        }
      }
    }
  }

  // ribbon draws a flat piece as two round edges and two faces.
  ribbon(id, a, b, r, sideA, sideB, normalA, normalB) {
    for (const sign of [-1, 1]) {
      this.capsule(id, along(a, sideA, sign), along(b, sideB, sign), r);
      if (Math.max(sign * normalA[2], sign * normalB[2]) < -0.1) continue;
      const p = along(a, normalA, sign * r), q = along(b, normalB, sign * r);
      const n = along([0, 0, 0], normalA, sign), o = along([0, 0, 0], normalB, sign);
      this.triangle(id, along(p, sideA, -1), along(p, sideA, 1), along(q, sideB, -1), n, o);
      this.triangle(id, along(q, sideB, -1), along(q, sideB, 1), along(p, sideA, 1), o, n);
    }
  }

  // triangle has the normal n at a and b, and o at c.
  triangle(id, a, b, c, n, o) {
    const {width, height, depth, owner, normal} = this, u = along(b, a, -1), v = along(c, a, -1), area = u[0] * v[1] - u[1] * v[0];
    const left = Math.max(Math.min(a[0], b[0], c[0]), 0), right = Math.min(Math.max(a[0], b[0], c[0]), width);
    const top = Math.max(Math.min(a[1], b[1], c[1]), 0), bottom = Math.min(Math.max(a[1], b[1], c[1]), height);
    if (Math.abs(area) < 1e-6 || left >= right || top >= bottom) return;
    for (let y = top | 0; y < bottom; y++) {
      for (let x = left | 0, i = y * width + x; x < right; x++, i++) {
        const px = x + 0.5 - a[0], py = y + 0.5 - a[1], s = (px * v[1] - py * v[0]) / area, t = (py * u[0] - px * u[1]) / area;
        const z = a[2] + s * u[2] + t * v[2] + 0.3;
        if (s < 0 || t < 0 || s + t > 1 || z <= depth[i]) continue;
        depth[i] = z;
        owner[i] = id;
        normal[i] = packNormal(n[0] + t * (o[0] - n[0]), n[1] + t * (o[1] - n[1]));
      }
    }
  }

  // capsule finds, for each pixel, the highest of the balls along the axis.
  capsule(id, a, b, r) {
    const {width, height, depth, owner, normal} = this;
    const ax = a[0], ay = a[1], dx = b[0] - ax, dy = b[1] - ay, dz = b[2] - a[2];
    const length = Math.sqrt(dx * dx + dy * dy), ball = length < 1e-3;
    const az = a[2] + (ball ? Math.max(dz, 0) : 0), highest = az + Math.max(dz, 0) + r;
    const ux = ball ? 1 : dx / length, uy = ball ? 0 : dy / length;
    const slope = ball ? 0 : dz / length, lean = slope / Math.sqrt(1 + slope * slope);
    const left = Math.max(ax + Math.min(dx, 0) - r, 0), right = Math.min(ax + Math.max(dx, 0) + r, width);
    const top = Math.max(ay + Math.min(dy, 0) - r, 0), bottom = Math.min(ay + Math.max(dy, 0) + r, height);
    if (left >= right || top >= bottom) return;
    for (let y = top | 0; y < bottom; y++) {
      const py = y + 0.5 - ay;
      let x0 = left, x1 = right;
      if (Math.abs(uy) > 0.01) { // keep to the strip around the axis
        const middle = ax + py * ux / uy, half = r / Math.abs(uy);
        x0 = Math.max(x0, middle - half);
        x1 = Math.min(x1, middle + half);
      }
      for (let x = x0 | 0, i = y * width + x; x < x1; x++, i++) {
        if (depth[i] >= highest) continue;
        const px = x + 0.5 - ax, ahead = px * ux + py * uy, across = py * ux - px * uy;
        const chord = r * r - across * across;
        if (chord <= 0) continue;
        const t = Math.min(Math.max(ahead + lean * Math.sqrt(chord), 0), length);
        const rise = chord - (ahead - t) * (ahead - t);
        if (rise <= 0) continue;
        const z = az + slope * t + Math.sqrt(rise);
        if (z <= depth[i]) continue;
        depth[i] = z;
        owner[i] = id;
        normal[i] = packNormal((px - t * ux) / r, (py - t * uy) / r);
      }
    }
  }

  // shade lights what was drawn, and fades it into white over the given depth.
  shade(shapes, fogDepth) {
    const {width, height, depth, owner, normal} = this, {light, gloss} = lighting();
    const image = new ImageData(width, height), out = image.data.fill(255);
    for (let i = 0; i < width * height; i++) {
      if (owner[i] < 0) continue;
      const fog = 0.55 * Math.min(Math.max(0.35 - depth[i] / fogDepth, 0), 1) * (fogDepth < Infinity);
      const white = fog + (1 - fog) * gloss[normal[i]], lit = light[normal[i]] * (1 - white), at = owner[i] + RED;
      out[4 * i] = shapes[at] * lit + 255 * white;
      out[4 * i + 1] = shapes[at + 1] * lit + 255 * white;
      out[4 * i + 2] = shapes[at + 2] * lit + 255 * white;
    }
    return image;
  }

  // pick returns where the shape at the given shares of the size begins, or -1.
  pick(x, y) {
    if (!this.owner || x < 0 || x >= 1 || y < 0 || y >= 1) return -1;
    return this.owner[Math.floor(y * this.height) * this.width + Math.floor(x * this.width)];
  }
}

// lighting tabulates a lamp at the upper left by the direction of the surface.
function lighting() {
  if (lighting.tables) return lighting.tables;
  const light = new Float32Array(1 << 14), gloss = new Float32Array(1 << 14);
  for (let i = 0; i < 1 << 14; i++) {
    const x = ((i & 127) - 63.5) / 64, y = ((i >> 7) - 63.5) / 64, z = Math.sqrt(Math.max(1 - x * x - y * y, 0));
    light[i] = (0.58 + 0.52 * Math.max(-0.4 * x - 0.52 * y + 0.755 * z, 0)) * (0.6 + 0.4 * Math.min(2.2 * z, 1));
    gloss[i] = 0.38 * Math.max(-0.213 * x - 0.278 * y + 0.937 * z, 0) ** 32;
  }
  return lighting.tables = {light, gloss};
}
