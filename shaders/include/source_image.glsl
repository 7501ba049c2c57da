// An image that has four samples in the MULTISAMPLED variant of a shader, and one otherwise.

#extension GL_EXT_samplerless_texture_functions : require

#ifdef MULTISAMPLED
#define SourceImage texture2DMS
#define SOURCE_SIZE(image) textureSize(image)
const int SAMPLES = 4;
#else
#define SourceImage texture2D
#define SOURCE_SIZE(image) textureSize(image, 0)
const int SAMPLES = 1;
#endif
