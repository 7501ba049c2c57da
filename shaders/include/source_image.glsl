// Fetches from an image that has four samples in the MULTISAMPLED variant of a shader, and one otherwise.

#ifdef MULTISAMPLED
#define SourceImage texture2DMS
#define THIS_SAMPLE gl_SampleID
const int SAMPLES = 4;
#else
#define SourceImage texture2D
#define THIS_SAMPLE 0
const int SAMPLES = 1;
#endif
