//! Every call into C that has no safe binding. Nothing else in the project is `unsafe`.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use libloading::Library;

use crate::engines::watching;

type Handle = *mut c_void;

/// Declares a library's functions. Once loaded it is never unloaded, so they stay valid.
macro_rules! library {
    ($name:ident { $($field:ident = $symbol:literal: fn($($argument:ty),*) $(-> $result:ty)?;)* }) => {
        pub struct $name {
            $($field: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        impl $name {
            pub(super) fn load(file: &Path) -> Option<Self> {
                let library: &'static Library = Box::leak(Box::new(open(file)?));
                // SAFETY: each signature is that of the pinned release's C header.
                unsafe { Some(Self { $($field: *library.get($symbol.as_bytes()).ok()?,)* }) }
            }
        }
    };
}

fn open(file: &Path) -> Option<Library> {
    // SAFETY: the file is the pinned release, from our own folder. What it needs is looked for beside it.
    #[cfg(windows)]
    let library = unsafe {
        use libloading::os::windows::{LOAD_WITH_ALTERED_SEARCH_PATH, Library};
        Library::load_with_flags(file, LOAD_WITH_ALTERED_SEARCH_PATH).map(Into::into)
    };
    #[cfg(not(windows))]
    let library = unsafe { Library::new(file) };
    library.ok()
}

/// Panics if this thread's last call to Z3 failed, which the bindings don't do for calls that return nothing.
pub fn check_z3() {
    // SAFETY: the context is alive and belongs to this thread, and the call only reads a field of it.
    let code = unsafe { z3_sys::Z3_get_error_code(z3::Context::thread_local().get_z3_context()) };
    assert!(code == z3_sys::ErrorCode::Ok, "Z3 failed: {code:?}");
}

/// Skips the C++ destructors, which would pull a library's state from under an engine that is still winding down.
pub fn exit(code: i32) -> ! {
    // SAFETY: it takes no pointers, and ends the process. Even `_exit` would run the destructors of a DLL.
    #[cfg(windows)]
    unsafe {
        use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};
        TerminateProcess(GetCurrentProcess(), code.cast_unsigned());
    }
    // SAFETY: it takes no pointers, and doesn't return.
    unsafe { libc::_exit(code) }
}

/// Lowers the priority of this thread and of those that it starts. Only Linux keeps a priority for each thread.
pub fn give_way(niceness: i32) {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes no pointers, and a refusal does no harm.
    unsafe {
        libc::nice(niceness)
    };
    let _ = niceness;
}

/// On Windows, a program that opens no console of its own must join that of its terminal to print there.
/// False if nobody would see what it prints.
pub fn join_terminal() -> bool {
    #[cfg(windows)]
    // SAFETY: the calls take no pointers, and a handle that is not valid only makes them fail.
    unsafe {
        use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileType};
        use windows_sys::Win32::System::Console::*;
        let streams = [STD_OUTPUT_HANDLE, STD_ERROR_HANDLE].map(|stream| (stream, GetStdHandle(stream)));
        let is_joined = AttachConsole(ATTACH_PARENT_PROCESS) != 0;
        let mut is_redirected = false;
        // Joining may replace what was redirected.
        for (stream, handle) in streams {
            if matches!(GetFileType(handle), FILE_TYPE_DISK | FILE_TYPE_PIPE) {
                SetStdHandle(stream, handle);
                is_redirected = true;
            }
        }
        is_joined || is_redirected
    }
    #[cfg(not(windows))]
    true
}

/// HiGHS prints a stray line now and then, whatever its options, and that would spoil our own output. This has C keep
/// such lines in a buffer that `exit` never empties. It takes no memory until it is written to.
pub(super) fn hold_back_prints() {
    const SIZE: usize = 64 << 20;
    let buffer = vec![0 as c_char; SIZE].leak().as_mut_ptr();
    // SAFETY: the signatures are those of the runtime's header, and the buffer is never freed.
    #[cfg(windows)]
    unsafe {
        const STANDARD_OUTPUT: u32 = 1;
        let stream = in_runtime::<unsafe extern "C" fn(u32) -> Handle>(b"__acrt_iob_func");
        let set_buffer = in_runtime::<unsafe extern "C" fn(Handle, *mut c_char, c_int, usize) -> c_int>(b"setvbuf");
        if let Some((stream, set_buffer)) = stream.zip(set_buffer) {
            set_buffer(stream(STANDARD_OUTPUT), buffer, libc::_IOFBF, SIZE);
        }
    }
    // SAFETY: the stream is C's own, and the buffer is never freed.
    #[cfg(not(windows))]
    unsafe {
        unsafe extern "C" {
            #[cfg_attr(target_os = "macos", link_name = "__stdoutp")]
            static stdout: *mut libc::FILE;
        }
        libc::setvbuf(stdout, buffer, libc::_IOFBF, SIZE);
    }
}

/// A function, of type `F`, in the C runtime that the solver libraries use. That may be another than ours.
#[cfg(windows)]
unsafe fn in_runtime<F: Copy>(name: &[u8]) -> Option<F> {
    let runtime = libloading::os::windows::Library::open_already_loaded("ucrtbase.dll").ok()?;
    // SAFETY: the runtime is part of the system, and stays loaded for as long as Z3 does.
    unsafe { runtime.get::<F>(name).ok().map(|function| *function) }
}

/// `block` must come from a solver library's `malloc`.
unsafe fn free(block: *mut u8) {
    // SAFETY: the libraries take their memory from this runtime.
    #[cfg(windows)]
    unsafe {
        if let Some(free) = in_runtime::<unsafe extern "C" fn(*mut u8)>(b"free") {
            free(block)
        }
    }
    // SAFETY: the whole process has one `malloc`.
    #[cfg(not(windows))]
    unsafe {
        libc::free(block.cast())
    }
}

library!(CpSat {
    create = "SolveCpNewEnv": fn() -> Handle;
    destroy = "SolveCpDestroyEnv": fn(Handle);
    stop = "SolveCpStopSearch": fn(Handle);
    solve = "SolveCpInterruptible": fn(Handle, *const u8, c_int, *const u8, c_int, *mut *mut u8, *mut c_int);
});

struct Shared(Handle);
// SAFETY: the handle is only shared to stop a search, which CP-SAT allows from any thread.
unsafe impl Sync for Shared {}

impl CpSat {
    /// All three are protobuf messages.
    pub fn solve(&self, model: &[u8], parameters: &[u8], is_over: &(dyn Fn() -> bool + Sync)) -> Option<Vec<u8>> {
        let lengths = [c_int::try_from(model.len()).ok()?, c_int::try_from(parameters.len()).ok()?];
        let (mut response, mut length) = (std::ptr::null_mut(), 0);
        // SAFETY: the environment outlives both threads, and the response is ours to free, from `malloc`.
        unsafe {
            let environment = &Shared((self.create)());
            let stop = move || _ = is_over().then(|| (self.stop)(environment.0));
            watching(stop, || {
                (self.solve)(
                    environment.0,
                    model.as_ptr(),
                    lengths[0],
                    parameters.as_ptr(),
                    lengths[1],
                    &mut response,
                    &mut length,
                );
            });
            (self.destroy)(environment.0);
            let bytes = (!response.is_null()).then(|| std::slice::from_raw_parts(response, length as usize).to_vec());
            free(response);
            bytes
        }
    }
}

type Floats = *const f64;
type Ints = *const c_int;
type Callback = unsafe extern "C" fn(c_int, *const c_char, *const c_void, *mut c_int, *mut c_void);

library!(Highs {
    create = "Highs_create": fn() -> Handle;
    destroy = "Highs_destroy": fn(Handle);
    set_option = "Highs_setStringOptionValue": fn(Handle, *const c_char, *const c_char) -> c_int;
    pass = "Highs_passMip": fn(Handle, c_int, c_int, c_int, c_int, c_int, f64, Floats, Floats, Floats, Floats, Floats, Ints, Ints, Floats, Ints) -> c_int;
    start_from = "Highs_setSparseSolution": fn(Handle, c_int, Ints, Floats) -> c_int;
    set_callback = "Highs_setCallback": fn(Handle, Callback, *mut c_void) -> c_int;
    start_callback = "Highs_startCallback": fn(Handle, c_int) -> c_int;
    item = "Highs_getCallbackDataOutItem": fn(*const c_void, *const c_char) -> Floats;
    suggest = "Highs_setCallbackSolution": fn(*mut c_int, c_int, Floats) -> c_int;
    run = "Highs_run": fn(Handle) -> c_int;
    status = "Highs_getModelStatus": fn(Handle) -> c_int;
    float_info = "Highs_getDoubleInfoValue": fn(Handle, *const c_char, *mut f64) -> c_int;
    whole_info = "Highs_getIntInfoValue": fn(Handle, *const c_char, *mut c_int) -> c_int;
    solution = "Highs_getSolution": fn(Handle, *mut f64, *mut f64, *mut f64, *mut f64) -> c_int;
});

/// Rows, and costs to minimise.
#[derive(Default)]
pub struct Matrix {
    pub costs: Vec<f64>,
    pub row_bounds: [Vec<f64>; 2],
    /// Where each row starts among the entries.
    pub starts: Vec<c_int>,
    pub columns: Vec<c_int>,
    pub factors: Vec<f64>,
}

/// What differs from one run on a matrix to the next.
#[derive(Clone)]
pub struct Setting {
    pub bounds: [Vec<f64>; 2],
    /// 1 for a whole column.
    pub kinds: Vec<c_int>,
    pub options: Vec<(&'static CStr, String)>,
    pub start: Vec<(usize, f64)>,
}

/// Shared with a run while it lasts.
#[derive(Default)]
pub struct Exchange {
    pub is_stopped: AtomicBool,
    pub is_paused: AtomicBool,
    pub found: Mutex<Option<Vec<f64>>>,
    pub bound: Mutex<Option<f64>>,
    pub suggested: Mutex<Option<Vec<f64>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Verdict {
    Optimal,
    CutShort,
    /// No solution, no limit, or a fault. None of those is taken on trust.
    Other,
}

const INTERRUPTS: [c_int; 3] = [1, 2, MIP_INTERRUPT];
const MIP_IMPROVED: c_int = 4;
const MIP_INTERRUPT: c_int = 6;
const MIP_TAKES_SOLUTION: c_int = 9;

fn put<T>(slot: &Mutex<Option<T>>, value: Option<T>) -> Option<T> {
    std::mem::replace(&mut slot.lock().unwrap_or_else(PoisonError::into_inner), value)
}

unsafe extern "C" fn callback(kind: c_int, _: *const c_char, out: *const c_void, reply: *mut c_int, data: *mut c_void) {
    // SAFETY: `data` is what `Highs::run` registered. A solution has a value for each column, and a reply starts
    // with the flag that interrupts.
    unsafe {
        let &(highs, exchange, count) = &*data.cast::<(&Highs, &Exchange, usize)>();
        let item = |name: &CStr| Some((highs.item)(out, name.as_ptr())).filter(|it| !it.is_null());
        match kind {
            MIP_IMPROVED => drop(put(
                &exchange.found,
                item(c"mip_solution").map(|it| std::slice::from_raw_parts(it, count).to_vec()),
            )),
            MIP_INTERRUPT => drop(put(&exchange.bound, item(c"mip_dual_bound").map(|it| *it))),
            MIP_TAKES_SOLUTION if let Some(values) = put(&exchange.suggested, None).filter(|it| it.len() == count) => {
                (highs.suggest)(reply, count as c_int, values.as_ptr());
            }
            _ => {}
        }
        if INTERRUPTS.contains(&kind) && !reply.is_null() {
            while exchange.is_paused.load(Ordering::Relaxed) && !exchange.is_stopped.load(Ordering::Relaxed) {
                std::thread::sleep(Duration::from_millis(2));
            }
            *reply = exchange.is_stopped.load(Ordering::Relaxed).into();
        }
    }
}

impl Highs {
    /// Leaves its last solution and bound in the exchange.
    pub fn run(&self, matrix: &Matrix, setting: &Setting, exchange: &Exchange) -> Verdict {
        const BY_ROWS: c_int = 2;
        const MINIMISE: c_int = 1;
        const FEASIBLE: c_int = 2;
        let (count, Matrix { costs, row_bounds, starts, columns, factors }) = (matrix.costs.len(), matrix);
        assert!([setting.bounds[0].len(), setting.bounds[1].len(), setting.kinds.len()] == [count; 3]);
        assert!(row_bounds.iter().all(|it| it.len() == starts.len()) && columns.len() == factors.len());
        let (known, known_values): (Vec<c_int>, Vec<f64>) =
            setting.start.iter().map(|&(at, it)| (at as c_int, it)).unzip();
        let data = (self, exchange, count);
        // SAFETY: the arrays have the lengths that are passed, and `data` outlives the instance.
        unsafe {
            let highs = (self.create)();
            for (name, value) in &setting.options {
                (self.set_option)(highs, name.as_ptr(), format!("{value}\0").as_ptr().cast());
            }
            let sizes = [count, starts.len(), factors.len()].map(|size| size as c_int);
            let [lows, highs_of_columns] = &setting.bounds;
            let passed = (self.pass)(
                highs,
                sizes[0],
                sizes[1],
                sizes[2],
                BY_ROWS,
                MINIMISE,
                0.0,
                costs.as_ptr(),
                lows.as_ptr(),
                highs_of_columns.as_ptr(),
                row_bounds[0].as_ptr(),
                row_bounds[1].as_ptr(),
                starts.as_ptr(),
                columns.as_ptr(),
                factors.as_ptr(),
                setting.kinds.as_ptr(),
            );
            (self.set_callback)(highs, callback, (&raw const data).cast_mut().cast());
            INTERRUPTS
                .into_iter()
                .chain([MIP_IMPROVED, MIP_TAKES_SOLUTION])
                .for_each(|it| _ = (self.start_callback)(highs, it));
            (!known.is_empty())
                .then(|| (self.start_from)(highs, known.len() as c_int, known.as_ptr(), known_values.as_ptr()));
            let verdict = match (passed >= 0 && (self.run)(highs) >= 0).then(|| (self.status)(highs)) {
                Some(7) => Verdict::Optimal,
                Some(13 | 14 | 16 | 17) => Verdict::CutShort,
                _ => Verdict::Other,
            };
            let (mut quality, mut bound, mut values) = (0, f64::NEG_INFINITY, vec![0.0; count]);
            (self.whole_info)(highs, c"primal_solution_status".as_ptr(), &mut quality);
            if quality == FEASIBLE && verdict != Verdict::Other {
                let none = std::ptr::null_mut();
                (self.solution)(highs, values.as_mut_ptr(), none, none, none);
                put(&exchange.found, Some(values));
            }
            let is_mixed = setting.kinds.contains(&1);
            let name = if is_mixed { c"mip_dual_bound" } else { c"objective_function_value" };
            let is_known = verdict == Verdict::Optimal && (self.float_info)(highs, name.as_ptr(), &mut bound) == 0;
            put(&exchange.bound, is_known.then_some(bound));
            (self.destroy)(highs);
            verdict
        }
    }
}
