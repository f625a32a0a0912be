// The whole critical section lies inside the loop, so the lock works in lockstep too.
//
// Resource Bindings:
//
// lock       UAV      byte   r/w  u0   1
// total      UAV      byte   r/w  u1   1
// Work       cbuffer  NA     NA   cb0  1
cs_5_0
dcl_constantbuffer cb0[1], immediateIndexed
dcl_uav_raw_glc u0
dcl_uav_raw_glc u1
dcl_temps 1
dcl_thread_group 64, 1, 1
mov r0.x, cb0[0].x
loop
  breakc_z r0.x
  contend_begin acquire
  loop
    imm_atomic_cmp_exch r0.y, u0, l(0), l(0), l(1)
    if_z r0.y
      contend_end acquire
      sync_uglobal
      ld_raw r0.z, l(0), u1.xxxx
      iadd r0.z, r0.z, l(1)
      store_raw u1.x, l(0), r0.z
      sync_uglobal
      imm_atomic_exch r0.z, u0, l(0), l(0)
    endif
    breakc_z r0.y
  endloop
  iadd r0.x, r0.x, l(-1)
endloop
ret
