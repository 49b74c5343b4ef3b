// Colours are gamma-encoded and premultiplied, as egui's are. Depth is reversed: 0 is infinitely far.

struct View {
    matrix: mat4x4f,
    eye: vec3f,
    scale: f32,      // pixels in a point
    right: vec3f,
    spread: f32,     // the width of a pixel at a distance of 1
    up: vec3f,
    floor_step: f32,
    floor: vec4f,    // centre and radius
    pixels: vec2f,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var heights: texture_2d<f32>;

const KEY_LIGHT = vec3f(-0.37, 0.84, 0.40);
const AT_REST = vec3f(0.36, 0.42, 0.58);

// A corner of a quad, from -1 to 1.
fn corner(index: u32) -> vec2f {
    return vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0;
}

fn height(index: u32) -> f32 {
    return textureLoad(heights, vec2u(index % 2048u, index / 2048u), 0).x;
}

// The fourth number of a position is its lift.
fn raise(position: vec4f, by: f32) -> vec3f {
    return position.xyz + vec3f(0.0, by * position.w, 0.0);
}

fn project(position: vec3f) -> vec4f {
    return view.matrix * vec4f(position, 1.0);
}

// Upwards through rose to amber, downwards through blue to cyan.
fn tint(rest: vec3f, by: f32) -> vec3f {
    let near = select(vec3f(0.20, 0.42, 1.0), vec3f(1.0, 0.33, 0.36), by > 0.0);
    let far = select(vec3f(0.35, 0.95, 1.0), vec3f(1.0, 0.80, 0.32), by > 0.0);
    return mix(mix(rest, near, smoothstep(0.0, 0.35, abs(by))), far, smoothstep(0.3, 0.95, abs(by)));
}

fn light(colour: vec3f, normal: vec3f, to_eye: vec3f, glow: f32) -> vec3f {
    let diffuse = 0.36 + 0.12 * normal.y + 0.62 * max(dot(normal, KEY_LIGHT), 0.0);
    let shine = pow(max(dot(normal, normalize(KEY_LIGHT + to_eye)), 0.0), 40.0);
    let rim = pow(1.0 - saturate(dot(normal, to_eye)), 3.0);
    return colour * mix(diffuse, 1.15, glow) + 0.35 * shine + rim * vec3f(0.08, 0.12, 0.20);
}

// The backdrop and its floor.

struct Backdrop {
    @builtin(position) clip: vec4f,
    @location(0) screen: vec2f,
    @location(1) sight: vec3f,
}

@vertex fn backdrop(@builtin(vertex_index) index: u32) -> Backdrop {
    let at = corner(index);
    let across = at * view.pixels * view.spread / 2.0;
    let sight = view.right * across.x + view.up * across.y - cross(view.right, view.up);
    return Backdrop(vec4f(at, 0.0, 1.0), at, sight);
}

@fragment fn shade_backdrop(in: Backdrop) -> @location(0) vec4f {
    let reach = (view.floor.y - view.eye.y) / in.sight.y;
    let at = view.eye.xz + in.sight.xz * reach;
    let pool = 1.0 - saturate(distance(at, view.floor.xz) / max(view.floor.w, 1e-6));
    let squares = at / max(view.floor_step, 1e-6);
    let gaps = abs(fract(squares + 0.5) - 0.5) / fwidth(squares);
    let rule = 1.0 - saturate(min(gaps.x, gaps.y));
    let lit = pool * pool * vec3f(0.040, 0.052, 0.105) + pool * rule * vec3f(0.06, 0.08, 0.14);
    let air = mix(vec3f(0.043, 0.052, 0.094), vec3f(0.016, 0.020, 0.037), saturate(length(in.screen) * 0.75));
    let dither = fract(dot(in.clip.xy, vec2f(0.7549, 0.5698))) / 255.0;
    return vec4f(air + select(vec3f(0.0), lit, reach > 0.0 && view.floor.w > 0.0) + dither, 1.0);
}

// Meshes.

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) colour: vec4f,
    @location(3) glow: f32,
}

@vertex fn solid(
    @location(0) x: vec4f, @location(1) y: vec4f, @location(2) z: vec4f, @location(3) w: vec4f,
    @location(4) colour: vec4f, @location(5) glow: f32,
    @location(6) point: vec3f, @location(7) normal: vec3f,
) -> Surface {
    let position = (mat4x4f(x, y, z, w) * vec4f(point, 1.0)).xyz;
    // Cofactors keep normals true under uneven scaling.
    let turned = mat3x3f(cross(y.xyz, z.xyz), cross(z.xyz, x.xyz), cross(x.xyz, y.xyz)) * normal;
    return Surface(project(position), position, normalize(turned), colour, glow);
}

@fragment fn shade_solid(in: Surface) -> @location(0) vec4f {
    let to_eye = normalize(view.eye - in.position);
    let facing = dot(normalize(in.normal), to_eye);
    let normal = normalize(in.normal) * select(1.0, -1.0, facing < -0.05);
    let alpha = mix(in.colour.a, 1.0, 0.6 * pow(1.0 - saturate(abs(facing)), 3.0));
    return vec4f(light(in.colour.rgb, normal, to_eye, in.glow) * alpha, alpha);
}

// The skin between a sheet's cells.

struct Skin {
    @builtin(position) clip: vec4f,
    @location(0) by: f32,
    @location(1) shade: f32,
}

@vertex fn skin(@builtin(vertex_index) index: u32, @location(0) origin: vec4f, @location(1) cells: vec4u) -> Skin {
    let by = vec4f(height(cells.x), height(cells.y), height(cells.z), height(cells.w));
    let position = raise(origin + vec4f(f32(index & 1u), 0.0, f32(index >> 1u), 0.0), by[index]);
    let slope = vec2f(by.y + by.w - by.x - by.z, by.z + by.w - by.x - by.y) * origin.w / 2.0;
    let shade = 0.45 + 0.6 * max(dot(normalize(vec3f(-slope.x, 1.0, -slope.y)), KEY_LIGHT), 0.0);
    return Skin(project(position), by[index], shade);
}

@fragment fn shade_skin(in: Skin) -> @location(0) vec4f {
    let strength = 0.5 + 0.2 * saturate(abs(in.by));
    return vec4f(tint(AT_REST * 0.32, in.by) * in.shade * strength, 0.72);
}

// Lines of a set width on the screen, with soft edges.

struct Line {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec4f,
    // Pixels from the middle and half the width, times w, which undoes perspective.
    @location(1) across: vec3f,
}

fn widen(index: u32, start: vec3f, end: vec3f, width: f32, colour: vec4f) -> Line {
    let a = project(start);
    let b = project(end);
    let along = (b.xy * a.w - a.xy * b.w) * view.pixels;
    let side = vec2f(-along.y, along.x) / max(length(along), 1e-12);
    let at = corner(index);
    var clip = select(a, b, at.x > 0.0);
    let half = max(width, 1.0) / 2.0 + 0.5;
    // Opaque lines overlap a little at their ends, which closes the gaps in a curve.
    let ahead = vec2f(side.y, -side.x) * at.x * 0.5 * step(1.0, colour.a);
    clip += vec4f((side * at.y * half + ahead) * 2.0 / view.pixels * clip.w, 0.0, 0.0);
    return Line(clip, colour * min(width, 1.0), vec3f(at.y * half, half, 1.0) * clip.w);
}

@vertex fn stroke(
    @builtin(vertex_index) index: u32,
    @location(0) start: vec3f, @location(1) end: vec3f, @location(2) colour: vec4f, @location(3) width: f32,
) -> Line {
    return widen(index, start, end, width * view.scale, colour);
}

@vertex fn spring(
    @builtin(vertex_index) index: u32,
    @location(0) start: vec3f, @location(1) end: vec4f, @location(2) cells: vec2u,
) -> Line {
    let by = vec2f(height(cells.x), height(cells.y));
    let width = clamp(0.09 / (project(start).w * view.spread), 0.9, 4.0);
    let colour = vec4f(tint(AT_REST * 0.85, by[index & 1u]), 1.0) * 0.85;
    return widen(index, raise(vec4f(start, end.w), by.x), raise(end, by.y), width, colour);
}

@fragment fn shade_line(in: Line) -> @location(0) vec4f {
    return in.colour * saturate((in.across.y - abs(in.across.x)) / in.across.z);
}

// Cells: quads that face the eye and are shaded as spheres, or as studs if they are locked.

struct Node {
    @builtin(position) clip: vec4f,
    @location(0) at: vec2f,
    @location(1) colour: vec4f,  // with its glow
    @location(2) shape: vec2f,   // radius in pixels, and 1 for a stud
}

fn face(index: u32, centre: vec3f, radius: f32, colour: vec4f, stud: f32) -> Node {
    let pixel = project(centre).w * view.spread;
    let size = max(radius, 1.7 * view.scale * pixel);
    let at = corner(index);
    let position = centre + (view.right * at.x + view.up * at.y) * size;
    return Node(project(position), at, colour, vec2f(size / pixel, stud));
}

@vertex fn node(
    @builtin(vertex_index) index: u32,
    @location(0) position: vec4f, @location(1) cell: u32, @location(2) colour: vec4f, @location(3) radius: f32,
) -> Node {
    let by = height(cell);
    // A cell's alpha is how much of its own colour it keeps as it moves.
    let shown = vec4f(mix(tint(colour.rgb, by), colour.rgb, colour.a), saturate(abs(by)) * 0.7);
    return face(index, raise(position, by), abs(radius), shown, f32(radius < 0.0));
}

@fragment fn shade_node(in: Node) -> @location(0) vec4f {
    let out = mix(length(in.at), max(abs(in.at.x), abs(in.at.y)), in.shape.y);
    let alpha = saturate((1.0 - out) * in.shape.x + 0.25);
    if alpha < 0.1 {
        discard;
    }
    let flat = in.at * mix(1.0, 0.7 * smoothstep(0.5, 0.9, out), in.shape.y);
    let back = cross(view.right, view.up);
    let normal = view.right * flat.x + view.up * flat.y + back * sqrt(saturate(1.0 - dot(flat, flat)));
    return vec4f(light(in.colour.rgb, normal, back, in.colour.a), 1.0) * alpha;
}

@vertex fn halo(
    @builtin(vertex_index) index: u32,
    @location(0) position: vec4f, @location(1) cell: u32, @location(2) colour: vec4f, @location(3) radius: f32,
) -> Node {
    let by = height(cell);
    let strength = smoothstep(0.25, 1.0, abs(by));
    let centre = raise(position, by);
    let size = max(1.3, 9.0 * view.scale * project(centre).w * view.spread);
    let shown = vec4f(tint(AT_REST, by) * strength * 0.2 / size, 0.0);
    return face(select(0u, index, strength > 0.0), centre, size, shown, 0.0);
}

@fragment fn shade_halo(in: Node) -> @location(0) vec4f {
    let fade = saturate(1.0 - length(in.at));
    return vec4f(in.colour.rgb * fade * fade, 0.0);
}
