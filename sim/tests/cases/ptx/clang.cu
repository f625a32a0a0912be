// For clang, with no toolkit: clang++ --cuda-device-only -nocudainc -nocudalib -S, optimised and not.
#define __global__ __attribute__((global))
#define __device__ __attribute__((device))
#define __shared__ __attribute__((shared))

struct Node { Node *next; unsigned value; };
__device__ Node *head;

__device__ void push(Node *node) {
    Node *seen = nullptr;
    do {
        node->next = seen;
        __nvvm_membar_gl();
        seen = (Node *)__nvvm_atom_cas_gen_ll((long long *)&head, (long long)node->next, (long long)node);
    } while (seen != node->next);
}

__global__ void list(unsigned *out) {
    static __shared__ int arrived;
    unsigned t = __nvvm_read_ptx_sreg_tid_x(), i = __nvvm_read_ptx_sreg_ctaid_x() * 64 + t;
    if (t == 0) arrived = 0;
    __syncthreads();
    Node *node = (Node *)(out + 4) + i;
    node->value = i;
    push(node);
    __nvvm_membar_gl();
    if (__nvvm_atom_add_gen_i(&arrived, 1) != 63 || __nvvm_atom_add_gen_i((int *)out, 1) != 1) return;
    __nvvm_membar_gl();
    for (volatile Node *at = *(Node *volatile *)&head; at; at = at->next) out[1] += at->value;
}
