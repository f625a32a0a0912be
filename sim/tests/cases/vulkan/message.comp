#version 460
// Under Vulkan's memory model, a flag publishes a word only if both sides reach the device and order their accesses.
#pragma use_vulkan_memory_model
#extension GL_KHR_memory_scope_semantics : require

layout(local_size_x = 1) in;
layout(constant_id = 0) const int MISTAKE = 0;
layout(binding = 0) buffer State { uint seen; uint flag; nonprivate uint data; } s;

const int RELEASE = gl_SemanticsRelease | gl_SemanticsMakeAvailable, ACQUIRE = gl_SemanticsAcquire | gl_SemanticsMakeVisible;

void main() {
    if (gl_WorkGroupID.x == 0) {
        s.data = 7;
        if (MISTAKE == 1) atomicStore(s.flag, 1u, gl_ScopeDevice, 0, gl_SemanticsRelaxed);
        else if (MISTAKE == 2) atomicStore(s.flag, 1u, gl_ScopeWorkgroup, gl_StorageSemanticsBuffer, RELEASE);
        else atomicStore(s.flag, 1u, gl_ScopeDevice, gl_StorageSemanticsBuffer, RELEASE);
    } else {
        while (atomicLoad(s.flag, gl_ScopeDevice, gl_StorageSemanticsBuffer, ACQUIRE) == 0) {}
        s.seen = s.data;
    }
}
