/* Each function goes to the first pattern that matches it. A stale pattern only costs speed. */
SECTIONS {
  .text.rare : {
    *(.text._*enclose_runtime*prove*)
    *(.text._*enclose_runtime*roundoff*)
    *(.text._*enclose_runtime*simd*portable*)
    *(.text._*enclose_runtime*simd*avx2*)
    *(.text._*enclose_runtime*search*funnel* .text._*enclose_runtime*search*regions*)
    *(.text._*enclose_runtime*search*grid* .text._*enclose_runtime*eval*extract*)
    *(.text._*enclose_runtime*search*basin* .text._*enclose_runtime*search*interior_point*)
    *(.text._*enclose_runtime*solve_locally* .text._*enclose_runtime*take_turn*)
    *(.text._*enclose_runtime*search*definedness* .text._*enclose_runtime*point*erf*)
    *(.text._*enclose_runtime*syntax*diagnose* .text._*enclose_runtime*graph*print*)
    *(.text._*enclose_runtime*number*decimal* .text._*enclose_runtime*fmt*)
  }
  .text.common : {
    *(.text._*enclose_runtime*)
    *(.text.*alloc*raw_vec* .text._*alloc*vec* .text._*core*iter* .text._*core*ops*)
    *(.text._*core*option* .text._*binary_heap* .text.*once_lock*OnceLock*)
    *(.text.*call_once_force*)
    *(.text._*insertion_sort* .text.floor .text.ceil .text.fma)
  }
} INSERT BEFORE .text;
