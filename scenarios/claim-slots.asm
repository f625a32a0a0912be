// Thread i tries to put i + 1 in slot i % SLOTS, then counts itself if it finds that it won.
//
// Resource Bindings:
//
// owners     UAV      byte   r/w  u0   1
// winners    UAV      byte   r/w  u1   1
cs_5_0
dcl_uav_raw_glc u0
dcl_uav_raw u1
dcl_input vThreadID.x
dcl_temps 1
dcl_thread_group 256, 1, 1
bufinfo r0.x, u0.xxxx             // the size in bytes
ishl r0.y, vThreadID.x, l(2)
udiv null, r0.x, r0.y, r0.x       // this thread's slot
iadd r0.y, vThreadID.x, l(1)      // its mark; 0 is a free slot
contend_begin claim
atomic_cmp_store u0, r0.x, l(0), r0.y
sync_uglobal
ld_raw r0.z, r0.x, u0.xxxx
ieq r0.z, r0.z, r0.y
contend_end claim
if_nz r0.z
  atomic_iadd u1, l(0), l(1)
endif
ret
