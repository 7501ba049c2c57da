#version 460
#pragma vertex overlay/panels.vert
// egui's colours are premultiplied and sRGB-encoded, and are blended as they are.

layout(set = 1) uniform sampler2D picture;

layout(location = 0) in vec2 texture_uv;
layout(location = 1) in vec4 tint;
layout(location = 0) out vec4 result;

void main() {
    result = tint * texture(picture, texture_uv);
}
