"""The kinds of compiled function. None allocates, so none pays for numba's reference counts."""

from dedray.search.jit import kernel

entry_kernel = kernel(_nrt=False, no_cfunc_wrapper=True)

# Only other kernels can call these: wrappers for Python would double the time to compile.
inner_kernel = kernel(_nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True)
inlined_kernel = kernel(
    _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True, forceinline=True
)
