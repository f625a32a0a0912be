// Inline ray tracing of an empty scene. Every ray misses, as it does on a GPU if no acceleration structure is bound.

typedef ByteAddressBuffer RaytracingAccelerationStructure;
typedef uint RAY_FLAG, COMMITTED_STATUS, CANDIDATE_TYPE;

static const uint RAY_FLAG_NONE = 0, RAY_FLAG_FORCE_OPAQUE = 1, RAY_FLAG_FORCE_NON_OPAQUE = 2,
    RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH = 4, RAY_FLAG_SKIP_CLOSEST_HIT_SHADER = 8,
    RAY_FLAG_CULL_BACK_FACING_TRIANGLES = 16, RAY_FLAG_CULL_FRONT_FACING_TRIANGLES = 32, RAY_FLAG_CULL_OPAQUE = 64,
    RAY_FLAG_CULL_NON_OPAQUE = 128, RAY_FLAG_SKIP_TRIANGLES = 256, RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES = 512;
static const uint COMMITTED_NOTHING = 0, COMMITTED_TRIANGLE_HIT = 1, COMMITTED_PROCEDURAL_PRIMITIVE_HIT = 2;
static const uint CANDIDATE_NON_OPAQUE_TRIANGLE = 0, CANDIDATE_PROCEDURAL_PRIMITIVE = 1;

struct RayDesc { float3 Origin; float TMin; float3 Direction; float TMax; };

template<uint FLAGS> struct RayQuery {
    RayDesc ray;
    uint flags;

    void TraceRayInline(RaytracingAccelerationStructure scene, uint more_flags, uint mask, RayDesc given) {
        ray = given;
        flags = FLAGS | more_flags;
    }

    bool Proceed() { return false; }
    void Abort() {}
    void CommitNonOpaqueTriangleHit() {}
    void CommitProceduralPrimitiveHit(float t) {}
    uint CommittedStatus() { return 0; }
    uint RayFlags() { return flags; }
    float3 WorldRayOrigin() { return ray.Origin; }
    float3 WorldRayDirection() { return ray.Direction; }
    float RayTMin() { return ray.TMin; }
    float CommittedRayT() { return ray.TMax; }

    // These are undefined after a miss.
    uint CandidateType() { return 0; }
    float CandidateTriangleRayT() { return 0; }
    bool CandidateProceduralPrimitiveNonOpaque() { return 0; }
    uint CandidateInstanceIndex() { return 0; }
    uint CommittedInstanceIndex() { return 0; }
    uint CandidateInstanceID() { return 0; }
    uint CommittedInstanceID() { return 0; }
    uint CandidateInstanceContributionToHitGroupIndex() { return 0; }
    uint CommittedInstanceContributionToHitGroupIndex() { return 0; }
    uint CandidateGeometryIndex() { return 0; }
    uint CommittedGeometryIndex() { return 0; }
    uint CandidatePrimitiveIndex() { return 0; }
    uint CommittedPrimitiveIndex() { return 0; }
    float3 CandidateObjectRayOrigin() { return 0; }
    float3 CommittedObjectRayOrigin() { return 0; }
    float3 CandidateObjectRayDirection() { return 0; }
    float3 CommittedObjectRayDirection() { return 0; }
    float3x4 CandidateObjectToWorld3x4() { return 0; }
    float3x4 CommittedObjectToWorld3x4() { return 0; }
    float3x4 CandidateWorldToObject3x4() { return 0; }
    float3x4 CommittedWorldToObject3x4() { return 0; }
    float4x3 CandidateObjectToWorld4x3() { return 0; }
    float4x3 CommittedObjectToWorld4x3() { return 0; }
    float4x3 CandidateWorldToObject4x3() { return 0; }
    float4x3 CommittedWorldToObject4x3() { return 0; }
    float2 CandidateTriangleBarycentrics() { return 0; }
    float2 CommittedTriangleBarycentrics() { return 0; }
    bool CandidateTriangleFrontFace() { return 0; }
    bool CommittedTriangleFrontFace() { return 0; }
};
