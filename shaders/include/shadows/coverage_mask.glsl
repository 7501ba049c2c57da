// A light's silhouette as a lattice of 16 rows of 31 samples, one bit each, into which triangles are rasterised a row
// at a time. Casters that overlap then combine exactly (Schwarz and Stamminger, "Bitmask Soft Shadows").

#include "shadows/coverage.glsl"

const vec2 LATTICE = vec2(31.0, 16.0);
// An edge along the rows is resolved worst, so they run neither level nor upright. This is the cosine and the sine.
const vec2 SLANT = vec2(0.9336, 0.3584);

// Each vector is a band of four rows.
struct Mask {
    uvec4 bands[4];
};

// From a column, a row and 1.
struct Lattice {
    mat3x2 to_place;
    mat3 to_way;
};

// Where each row of a band starts and ends, in columns.
struct Spans {
    vec4 low;
    vec4 high;
};

const Spans WHOLE_ROWS = Spans(vec4(0.0), vec4(LATTICE.x));

Lattice lattice_over(Silhouette it, vec2 jitter) {
    mat2 axes = mat2(SLANT, -SLANT.y, SLANT.x) * (it.is_rectangle ? SLANT.x + SLANT.y : 1.0);
    vec2 pitch = 2.0 / LATTICE;
    mat3x2 to_place = mat3x2(axes[0] * pitch.x, axes[1] * pitch.y, axes * (jitter * pitch - 1.0));
    mat3 to_way = mat2x3(it.across, it.up) * to_place;
    to_way[2] += it.center;
    return Lattice(to_place, to_way);
}

vec4 rows_of(uint band) {
    return float(4 * band) + vec4(0.0, 1.0, 2.0, 3.0);
}

// Where `line` times a sample's column, its row and 1 is above 0: the slope and offset of the rows' starts, and in zw of
// their ends. It holds a little more, so that no sample slips between two triangles.
vec4 half_plane(vec3 line) {
    bool is_start = line.x >= 0.0;
    vec2 column = -line.yz / (line.x + mix(-1.0, 1.0, is_start) * (1e-6 * abs(line.y) + 1e-9 * abs(line.z) + 1e-37));
    return mix(vec4(0.0, 0.0, column.x, column.y + 2e-3), vec4(column.x, column.y - 2e-3, 0.0, LATTICE.x), bvec4(is_start));
}

Spans clipped(Spans spans, vec4 rows, vec4 bounds) {
    return Spans(max(spans.low, bounds.x * rows + bounds.y), min(spans.high, bounds.z * rows + bounds.w));
}

// Where a x^2 + 2 b x + c is below 0, for a above 0.
Spans between_roots(float a, vec4 b, vec4 c) {
    vec4 half_width = sqrt(max(b * b - a * c, 0.0));
    return Spans(max((-b - half_width) / a, 0.0), min((half_width - b) / a, LATTICE.x));
}

uvec4 bits_of(Spans spans) {
    return uvec4(~0u) << ivec4(ceil(min(spans.low, LATTICE.x))) & ~(uvec4(~0u) << ivec4(ceil(max(spans.high, 0.0))));
}

// The samples that are on the light, and above the horizon.
Mask lit_mask(Silhouette it, Lattice lattice, vec3 normal) {
    const vec3 ONE = vec3(0.0, 0.0, 1.0);
    mat2x3 lines = transpose(lattice.to_place);
    mat4 sides = mat4(half_plane(ONE - lines[0]), half_plane(ONE + lines[0]), half_plane(ONE - lines[1]), half_plane(ONE + lines[1]));
    vec4 horizon = half_plane(normal * lattice.to_way);
    vec2 along = lattice.to_place[0];
    Mask mask;
    for (uint band = 0; band < 4; band++) {
        vec4 rows = rows_of(band);
        vec4 x = lines[0].y * rows + lines[0].z, y = lines[1].y * rows + lines[1].z;
        Spans spans = between_roots(dot(along, along), along.x * x + along.y * y, x * x + y * y - 1.0);
        if (HAS_AREAS && it.is_rectangle) {
            spans = clipped(clipped(clipped(clipped(WHOLE_ROWS, rows, sides[0]), rows, sides[1]), rows, sides[2]), rows, sides[3]);
        }
        mask.bands[band] = bits_of(clipped(spans, rows, horizon));
    }
    return mask;
}

bool is_empty(Mask mask) {
    return (mask.bands[0] | mask.bands[1] | mask.bands[2] | mask.bands[3]) == uvec4(0);
}

// How many samples a band has in each of its four cells of eight columns.
vec4 cell_counts(uvec4 bits) {
    bits -= bits >> 1 & 0x55555555u;
    bits = (bits & 0x33333333u) + (bits >> 2 & 0x33333333u);
    uvec2 pairs = bits.xy + bits.zw;
    pairs = (pairs & 0x0F0F0F0Fu) + (pairs >> 4 & 0x0F0F0F0Fu);
    return vec4(ivec4(uvec4(pairs.x + pairs.y) >> uvec4(0, 8, 16, 24) & 255));
}

// Each cell's samples weigh as its middle does, but never nothing: they are above the horizon.
void add_band(inout CoverageSum sum, Silhouette it, Lattice lattice, vec3 normal, uint band, uvec4 lit, uvec4 open) {
    vec4 columns = vec4(3.5, 11.5, 19.5, 27.0);
    vec3 start = vec3(0.0, float(4 * band) + 1.5, 1.0);
    float scale = inversesqrt(dot(it.center, it.center) + 1e-30);
    vec3 way = lattice.to_way * start * scale, along = lattice.to_way[0] * scale;
    vec4 squares = (dot(along, along) * columns + 2.0 * dot(way, along)) * columns + dot(way, way) + 1e-6;
    float least = (length(normal * mat2x3(it.across, it.up)) * 0.08 + 1e-12) * scale;
    vec4 weights = max(dot(normal, along) * columns + dot(normal, way), least) / (squares * squares);
    vec2 place = lattice.to_place * start;
    mat3x4 weighted = mat3x4(weights, weights * (place.x + lattice.to_place[0].x * columns), weights * (place.y + lattice.to_place[0].y * columns));
    sum.all += cell_counts(lit) * weighted;
    sum.seen += cell_counts(open) * weighted;
}

Coverage coverage_from(Silhouette it, Lattice lattice, vec3 normal, Mask lit, Mask open) {
    CoverageSum sum = CoverageSum(vec3(0.0), vec3(0.0));
    for (uint band = 0; band < 4; band++) {
        add_band(sum, it, lattice, normal, band, lit.bands[band], open.bands[band]);
    }
    return coverage_from(sum);
}
