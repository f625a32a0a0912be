// Every thread adds 1 to one word, retrying with the value that a failed compare-exchange returns.
//
// Resource Bindings:
//
// counter    UAV      byte   r/w  u0   1
// Work       cbuffer  NA     NA   cb0  1
cs_5_0
dcl_constantbuffer cb0[1], immediateIndexed
dcl_uav_raw_glc u0
dcl_temps 1
dcl_thread_group 64, 1, 1
mov r0.x, cb0[0].x
loop
  breakc_z r0.x
  contend_begin increment
  ld_raw r0.y, l(0), u0.xxxx
  loop
    iadd r0.z, r0.y, l(1)
    imm_atomic_cmp_exch r0.z, u0, l(0), r0.y, r0.z
    ieq r0.w, r0.y, r0.z
    breakc_nz r0.w
    mov r0.y, r0.z
  endloop
  contend_end increment
  iadd r0.x, r0.x, l(-1)
endloop
ret
