//! Compile contexts and match contexts: bags of settings, with a setter for each.

use std::ffi::{c_int, c_void};

use super::hooks::{CalloutBlock, CaseCallout, Hook, SubstituteBlock, Visit};
use super::memory::{Allocate, Allocator, Release, export_lifecycle};
use crate::flags::{NO_AUTO_POSSESS, NO_DOTSTAR_ANCHOR, NO_OPTIMIZATION, NO_START_OPTIMIZE};
use crate::recipe::{Settings, newline_numbered};
use crate::search::Caps;
use crate::status::{self, Status};
use crate::tables::Tables;

pub const BSR_UNICODE: u32 = 1;
pub const BSR_ANY_CRLF: u32 = 2;

/// A `pcre2_compile_context`.
#[derive(Clone, Debug)]
pub struct CompileContext {
    pub settings: Settings,
    pub tables: *const Tables,
    pub longest_pattern: usize,
    pub largest_compiled: usize,
}

impl Default for CompileContext {
    fn default() -> CompileContext {
        CompileContext {
            settings: Settings::default(),
            tables: std::ptr::null(),
            longest_pattern: usize::MAX,
            largest_compiled: usize::MAX,
        }
    }
}

/// A `pcre2_match_context`.
#[derive(Clone, Debug)]
pub struct MatchContext {
    pub caps: Caps,
    pub offset_limit: Option<usize>,
    pub callout: Option<Hook<CalloutBlock>>,
    pub substitute_callout: Option<Hook<SubstituteBlock>>,
    pub case_callout: Option<(CaseCallout, *mut c_void)>,
}

impl MatchContext {
    /// What a null context stands for.
    pub const DEFAULT: &MatchContext = &MatchContext {
        caps: Caps::DEFAULT,
        offset_limit: None,
        callout: None,
        substitute_callout: None,
        case_callout: None,
    };
}

#[unsafe(no_mangle)]
extern "C" fn pcre2_compile_context_create_8(memory: Option<&Allocator>) -> *mut CompileContext {
    Allocator::or_default(memory).boxed(CompileContext::default())
}

#[unsafe(no_mangle)]
extern "C" fn pcre2_match_context_create_8(memory: Option<&Allocator>) -> *mut MatchContext {
    Allocator::or_default(memory).boxed(MatchContext::DEFAULT.clone())
}

export_lifecycle!(
    CompileContext,
    copy: pcre2_compile_context_copy_8,
    free: pcre2_compile_context_free_8
);
export_lifecycle!(MatchContext, copy: pcre2_match_context_copy_8, free: pcre2_match_context_free_8);

/// Exports functions that change a context. A body may fail with `?`; a null context is an error.
macro_rules! export_setters {
    (
        $context:ident: $type:ty;
        $($name:ident($($argument:ident: $kind:ty),*) => $body:expr;)*
    ) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(context: Option<&mut $type>, $($argument: $kind),*) -> c_int {
            $crate::boundary::respond(|| {
                let $context = context.ok_or($crate::status::NULL)?;
                $body;
                Ok(0)
            })
        }
    )*};
}
pub(super) use export_setters;

export_setters! { context: CompileContext;
    pcre2_set_bsr_8(value: u32) => context.settings.bsr_any_crlf = is_any_crlf(value)?;
    pcre2_set_character_tables_8(tables: *const Tables) => context.tables = tables;
    pcre2_set_compile_extra_options_8(bits: u32) => context.settings.extra_options = bits;
    pcre2_set_max_pattern_compiled_length_8(bytes: usize) => context.largest_compiled = bytes;
    pcre2_set_max_pattern_length_8(bytes: usize) => context.longest_pattern = bytes;
    pcre2_set_max_varlookbehind_8(length: u32) => context.settings.longest_look_behind = length;
    pcre2_set_newline_8(value: u32) =>
        context.settings.newline = newline_numbered(value).ok_or(status::BAD_DATA)?;
    pcre2_set_optimize_8(directive: u32) => optimise(&mut context.settings, directive)?;
    pcre2_set_parens_nest_limit_8(depth: u32) => context.settings.most_nesting = depth;
    // The guard protects the stack of a compiler that recurses, which Pawl's does not.
    pcre2_set_compile_recursion_guard_8(_guard: *const c_void, _data: *mut c_void) => _ = context;
}

export_setters! { context: MatchContext;
    pcre2_set_match_limit_8(steps: u32) => context.caps.steps = steps;
    pcre2_set_depth_limit_8(depth: u32) => context.caps.depth = depth;
    pcre2_set_recursion_limit_8(depth: u32) => context.caps.depth = depth;
    pcre2_set_heap_limit_8(kib: u32) => context.caps.heap_kib = kib;
    pcre2_set_offset_limit_8(at: usize) => context.offset_limit = (at != usize::MAX).then_some(at);
    pcre2_set_callout_8(function: Option<Visit<CalloutBlock>>, data: *mut c_void) =>
        context.callout = Hook::new(function, data);
    pcre2_set_substitute_callout_8(function: Option<Visit<SubstituteBlock>>, data: *mut c_void) =>
        context.substitute_callout = Hook::new(function, data);
    pcre2_set_substitute_case_callout_8(function: Option<CaseCallout>, data: *mut c_void) =>
        context.case_callout = function.map(|function| (function, data));
    // Obsolete in PCRE2 too.
    pcre2_set_recursion_memory_management_8(
        _allocate: Option<Allocate>, _release: Option<Release>, _data: *mut c_void
    ) => _ = context;
}

fn is_any_crlf(value: u32) -> Result<bool, Status> {
    match value {
        BSR_UNICODE | BSR_ANY_CRLF => Ok(value == BSR_ANY_CRLF),
        _ => Err(status::BAD_DATA),
    }
}

fn optimise(settings: &mut Settings, directive: u32) -> Result<(), Status> {
    let (bits, is_on) = match directive {
        0 | 1 => (NO_OPTIMIZATION, directive == 1),
        64 | 65 => (NO_AUTO_POSSESS, directive == 64),
        66 | 67 => (NO_DOTSTAR_ANCHOR, directive == 66),
        68 | 69 => (NO_START_OPTIMIZE, directive == 68),
        _ => return Err(status::BAD_OPTION),
    };
    settings.unoptimised = settings.unoptimised & !bits | if is_on { 0 } else { bits };
    Ok(())
}
