// A deformed vertex is laid out as `Vertex` on the host: position, normal, two pairs of texture coordinates,
// tangent and colour.

SHARED uint VERTEX_WORDS = 14;
