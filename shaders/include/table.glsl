// `TABLE(type, name)` declares a read-only buffer of any size, and the function `read_name(index)`.
//
// A texel buffer is twice as fast as a storage buffer on a software device, and no slower on a GPU. But
// Vulkan promises only 65,536 texels, and only 128 MiB of a storage buffer; so a second variant of the
// shader reads through the buffer's address, and the frame graph picks by the device's limit.

SHARED uint MOST_TABLES = 16;  // that one pass reads by address

#ifdef ADDRESSES
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require

// Each table's address, and its last index.
layout(std140) uniform AddressBlock { uvec4 table_addresses[MOST_TABLES]; };
layout(buffer_reference, std430, buffer_reference_align = 4) readonly buffer Table_uint { uint at[]; };
layout(buffer_reference, std430, buffer_reference_align = 8) readonly buffer Table_uvec2 { uvec2 at[]; };
layout(buffer_reference, std430, buffer_reference_align = 16) readonly buffer Table_uvec4 { uvec4 at[]; };
layout(buffer_reference, std430, buffer_reference_align = 16) readonly buffer Table_vec4 { vec4 at[]; };

// A lane that only helps with derivatives may ask for any index, and nothing else checks an address.
#define TABLE(type, name)                                  \
    type read_##name(uint index) {                         \
        uvec4 table = table_addresses[name##_slot];        \
        return Table_##type(table.xy).at[min(index, table.z)]; \
    }
#else
#extension GL_EXT_samplerless_texture_functions : require

#define Texels_uint utextureBuffer
#define Texels_uvec2 utextureBuffer
#define Texels_uvec4 utextureBuffer
#define Texels_vec4 textureBuffer

#define TABLE(type, name)                   \
    uniform Texels_##type name##_as_##type; \
    type read_##name(uint index) { return type(texelFetch(name##_as_##type, int(index))); }
#endif
