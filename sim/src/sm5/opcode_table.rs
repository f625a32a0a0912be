//! Every instruction's name, number in DXBC and operands.

use super::{Alu, AtomicOp, Opcode, Reading, Role, WaveOp, Wide};

struct Entry {
    name: &'static str,
    /// Its number in DXBC; [`OURS`] if it has none.
    code: u16,
    opcode: Opcode,
    /// A letter for each operand; see [`Opcode::roles`].
    operands: &'static str,
}

const OURS: u16 = u16::MAX;

const fn entry(name: &'static str, code: u16, opcode: Opcode, operands: &'static str) -> Entry {
    Entry { name, code, opcode, operands }
}

const fn alu(name: &'static str, code: u16, op: Alu, operands: &'static str) -> Entry {
    entry(name, code, Opcode::Alu(op), operands)
}

const fn atomic(name: &'static str, code: u16, op: AtomicOp) -> Entry {
    let operands = if matches!(op, AtomicOp::CompareExchange) { "wass" } else { "was" };
    entry(name, code, Opcode::Atomic { op, returns: false, is_wide: false }, operands)
}

const fn returning(name: &'static str, code: u16, op: AtomicOp) -> Entry {
    let operands = if matches!(op, AtomicOp::CompareExchange) { "dwass" } else { "dwas" };
    entry(name, code, Opcode::Atomic { op, returns: true, is_wide: false }, operands)
}

const fn atomic_64(name: &'static str, op: AtomicOp, operands: &'static str) -> Entry {
    entry(name, OURS, Opcode::Atomic { op, returns: operands.as_bytes()[0] == b'd', is_wide: true }, operands)
}

const fn wide(name: &'static str, op: Wide, operands: &'static str) -> Entry {
    alu(name, OURS, Alu::Wide(op), operands)
}

const fn sample(name: &'static str, code: u16, compares: bool, operands: &'static str) -> Entry {
    entry(name, code, Opcode::Sample { compares, form: name }, operands)
}

const fn nothing(name: &'static str, code: u16, operands: &'static str) -> Entry {
    entry(name, code, Opcode::Nothing(name), operands)
}

const fn derivative(name: &'static str, code: u16, vertical: bool, fine: bool) -> Entry {
    entry(name, code, Opcode::Derivative { vertical, fine }, "df")
}

const fn wave(name: &'static str, op: WaveOp, operands: &'static str) -> Entry {
    entry(name, OURS, Opcode::Wave(op), operands)
}

/// Where two entries share an opcode, the first is the one that is printed.
static TABLE: &[Entry] = &[
    alu("mov", 54, Alu::Mov, "db"),
    alu("movc", 55, Alu::Movc, "dibb"),
    alu("and", 1, Alu::And, "dii"),
    alu("or", 60, Alu::Or, "dii"),
    alu("xor", 87, Alu::Xor, "dii"),
    alu("not", 59, Alu::Not, "di"),
    alu("ishl", 41, Alu::Shl, "dii"),
    alu("ishr", 42, Alu::ShrSigned, "dii"),
    alu("ushr", 85, Alu::Shr, "dii"),
    alu("iadd", 30, Alu::IAdd, "dii"),
    alu("ineg", 40, Alu::INeg, "di"),
    alu("imad", 35, Alu::IMad, "diii"),
    alu("umad", 82, Alu::IMad, "diii"),
    alu("imin", 37, Alu::IMin, "dii"),
    alu("imax", 36, Alu::IMax, "dii"),
    alu("umin", 84, Alu::UMin, "dii"),
    alu("umax", 83, Alu::UMax, "dii"),
    alu("msad", 213, Alu::Msad, "diii"),
    alu("ieq", 32, Alu::IEq, "dii"),
    alu("ine", 39, Alu::INe, "dii"),
    alu("ilt", 34, Alu::ILt, "dii"),
    alu("ige", 33, Alu::IGe, "dii"),
    alu("ult", 79, Alu::ULt, "dii"),
    alu("uge", 80, Alu::UGe, "dii"),
    alu("countbits", 134, Alu::CountBits, "di"),
    alu("firstbit_hi", 135, Alu::FirstBitHigh, "di"),
    alu("firstbit_lo", 136, Alu::FirstBitLow, "di"),
    alu("firstbit_shi", 137, Alu::FirstBitSigned, "di"),
    alu("bfrev", 141, Alu::ReverseBits, "di"),
    alu("ibfe", 139, Alu::ExtractSigned, "diii"),
    alu("ubfe", 138, Alu::Extract, "diii"),
    alu("bfi", 140, Alu::Insert, "diiii"),
    alu("add", 0, Alu::Add, "dff"),
    alu("mul", 56, Alu::Mul, "dff"),
    alu("mad", 50, Alu::Mad, "dfff"),
    alu("div", 14, Alu::Div, "dff"),
    alu("min", 51, Alu::Min, "dff"),
    alu("max", 52, Alu::Max, "dff"),
    alu("rcp", 129, Alu::Rcp, "df"),
    alu("rsq", 68, Alu::Rsq, "df"),
    alu("sqrt", 75, Alu::Sqrt, "df"),
    alu("exp", 25, Alu::Exp, "df"),
    alu("log", 47, Alu::Log, "df"),
    alu("frc", 26, Alu::Frac, "df"),
    alu("round_ne", 64, Alu::RoundEven, "df"),
    alu("round_ni", 65, Alu::Floor, "df"),
    alu("round_pi", 66, Alu::Ceil, "df"),
    alu("round_z", 67, Alu::Trunc, "df"),
    alu("eq", 24, Alu::Eq, "dff"),
    alu("ne", 57, Alu::Ne, "dff"),
    alu("lt", 49, Alu::Lt, "dff"),
    alu("ge", 29, Alu::Ge, "dff"),
    alu("ftoi", 27, Alu::FloatToInt, "df"),
    alu("ftou", 28, Alu::FloatToUint, "df"),
    alu("itof", 43, Alu::IntToFloat, "di"),
    alu("utof", 86, Alu::UintToFloat, "di"),
    alu("f32tof16", 130, Alu::FloatToHalf, "df"),
    alu("f16tof32", 131, Alu::HalfToFloat, "di"),
    entry("imul", 38, Opcode::Pair(Alu::IMulHigh, Alu::IMul), "ddii"),
    entry("umul", 81, Opcode::Pair(Alu::UMulHigh, Alu::IMul), "ddii"),
    entry("udiv", 78, Opcode::Pair(Alu::UDiv, Alu::URem), "ddii"),
    entry("uaddc", 132, Opcode::Pair(Alu::IAdd, Alu::Carry), "ddii"),
    entry("sincos", 77, Opcode::Pair(Alu::Sin, Alu::Cos), "ddf"),
    entry("usubb", 133, Opcode::SubtractWithBorrow, "ddii"),
    entry("swapc", 142, Opcode::Swap, "ddibb"),
    entry("dp2", 15, Opcode::Dot(2), "dvv"),
    entry("dp3", 16, Opcode::Dot(3), "dvv"),
    entry("dp4", 17, Opcode::Dot(4), "dvv"),
    derivative("deriv_rtx_coarse", 122, false, false),
    derivative("deriv_rtx_fine", 123, false, true),
    derivative("deriv_rty_coarse", 124, true, false),
    derivative("deriv_rty_fine", 125, true, true),
    derivative("deriv_rtx", 11, false, false),
    derivative("deriv_rty", 12, true, false),
    entry("if", 31, Opcode::If, "s"),
    entry("else", 18, Opcode::Else, ""),
    entry("endif", 21, Opcode::EndIf, ""),
    entry("loop", 48, Opcode::Loop, ""),
    entry("endloop", 22, Opcode::EndLoop, ""),
    entry("break", 2, Opcode::Break, ""),
    entry("breakc", 3, Opcode::BreakIf, "s"),
    entry("continue", 7, Opcode::Continue, ""),
    entry("continuec", 8, Opcode::ContinueIf, "s"),
    entry("switch", 76, Opcode::Switch, "s"),
    entry("case", 6, Opcode::Case, "s"),
    entry("default", 10, Opcode::Default, ""),
    entry("endswitch", 23, Opcode::EndSwitch, ""),
    entry("call", 4, Opcode::Call, "l"),
    entry("callc", 5, Opcode::CallIf, "sl"),
    entry("label", 44, Opcode::Label, "l"),
    entry("ret", 62, Opcode::Return, ""),
    entry("retc", 63, Opcode::ReturnIf, "s"),
    entry("discard", 13, Opcode::Discard, "s"),
    entry("hs_control_point_phase", 114, Opcode::ControlPointPhase, ""),
    entry("hs_fork_phase", 115, Opcode::PatchConstantPhase, ""),
    entry("hs_join_phase", 116, Opcode::PatchConstantPhase, ""),
    nothing("nop", 58, ""),
    nothing("emit", 19, ""),
    nothing("cut", 9, ""),
    nothing("emit_then_cut", 20, ""),
    nothing("emit_stream", 117, "t"),
    nothing("cut_stream", 118, "t"),
    nothing("emit_then_cut_stream", 119, "t"),
    entry("ld_raw", 165, Opcode::LoadRaw, "dsr"),
    entry("ld_structured", 167, Opcode::LoadStructured, "dssr"),
    entry("ld_uav_typed", 163, Opcode::LoadTyped, "dar"),
    entry("ld", 45, Opcode::LoadTexel, "dar"),
    entry("ldms", 46, Opcode::LoadSample, "dars"),
    entry("store_raw", 166, Opcode::StoreRaw, "wsb"),
    entry("store_structured", 168, Opcode::StoreStructured, "wssb"),
    entry("store_uav_typed", 164, Opcode::StoreTyped, "wab"),
    atomic("atomic_and", 169, AtomicOp::And),
    atomic("atomic_or", 170, AtomicOp::Or),
    atomic("atomic_xor", 171, AtomicOp::Xor),
    atomic("atomic_cmp_store", 172, AtomicOp::CompareExchange),
    atomic("atomic_iadd", 173, AtomicOp::Add),
    atomic("atomic_imax", 174, AtomicOp::IMax),
    atomic("atomic_imin", 175, AtomicOp::IMin),
    atomic("atomic_umax", 176, AtomicOp::UMax),
    atomic("atomic_umin", 177, AtomicOp::UMin),
    entry("imm_atomic_alloc", 178, Opcode::Alloc, "dw"),
    entry("imm_atomic_consume", 179, Opcode::Consume, "dw"),
    returning("imm_atomic_iadd", 180, AtomicOp::Add),
    returning("imm_atomic_and", 181, AtomicOp::And),
    returning("imm_atomic_or", 182, AtomicOp::Or),
    returning("imm_atomic_xor", 183, AtomicOp::Xor),
    returning("imm_atomic_exch", 184, AtomicOp::Exchange),
    returning("imm_atomic_cmp_exch", 185, AtomicOp::CompareExchange),
    returning("imm_atomic_imax", 186, AtomicOp::IMax),
    returning("imm_atomic_imin", 187, AtomicOp::IMin),
    returning("imm_atomic_umax", 188, AtomicOp::UMax),
    returning("imm_atomic_umin", 189, AtomicOp::UMin),
    entry("bufinfo", 121, Opcode::BufferSize, "dr"),
    entry("resinfo", 61, Opcode::TextureSize, "dsr"),
    sample("sample", 69, false, "dvrm"),
    sample("sample_l", 72, false, "dvrmv"),
    sample("sample_b", 74, false, "dvrmv"),
    sample("sample_d", 73, false, "dvrmvv"),
    sample("sample_c", 70, true, "dvrmv"),
    sample("sample_c_lz", 71, true, "dvrmv"),
    entry("gather4", 109, Opcode::Gather { compares: false, offset: false }, "dvrm"),
    entry("gather4_c", 126, Opcode::Gather { compares: true, offset: false }, "dvrmv"),
    entry("gather4_po", 127, Opcode::Gather { compares: false, offset: true }, "dvarm"),
    entry("gather4_po_c", 128, Opcode::Gather { compares: true, offset: true }, "dvarmv"),
    entry("sync", 190, Opcode::Sync, ""),
    entry("contend_begin", OURS, Opcode::Begin, "n"),
    entry("contend_end", OURS, Opcode::End, "n"),
    entry("contend_sleep", OURS, Opcode::Sleep, "s"),
    wave("wave_read_first", WaveOp::ReadFirst, "db"),
    wave("wave_read_lane", WaveOp::ReadLane, "dbi"),
    wave("wave_ballot", WaveOp::Ballot, "ds"),
    wave("wave_active_iadd", WaveOp::Active(Alu::IAdd), "di"),
    wave("wave_active_imul", WaveOp::Active(Alu::IMul), "di"),
    wave("wave_active_imin", WaveOp::Active(Alu::IMin), "di"),
    wave("wave_active_imax", WaveOp::Active(Alu::IMax), "di"),
    wave("wave_active_umin", WaveOp::Active(Alu::UMin), "di"),
    wave("wave_active_umax", WaveOp::Active(Alu::UMax), "di"),
    wave("wave_active_and", WaveOp::Active(Alu::And), "di"),
    wave("wave_active_or", WaveOp::Active(Alu::Or), "di"),
    wave("wave_active_xor", WaveOp::Active(Alu::Xor), "di"),
    wave("wave_active_add", WaveOp::Active(Alu::Add), "df"),
    wave("wave_active_mul", WaveOp::Active(Alu::Mul), "df"),
    wave("wave_active_min", WaveOp::Active(Alu::Min), "df"),
    wave("wave_active_max", WaveOp::Active(Alu::Max), "df"),
    wave("wave_prefix_iadd", WaveOp::Prefix(Alu::IAdd), "di"),
    wave("wave_prefix_imul", WaveOp::Prefix(Alu::IMul), "di"),
    wave("wave_prefix_add", WaveOp::Prefix(Alu::Add), "df"),
    wave("wave_prefix_mul", WaveOp::Prefix(Alu::Mul), "df"),
    wave("wave_match", WaveOp::Match, "ds"),
    wave("wave_is_helper", WaveOp::IsHelper, "d"),
    wave("quad_read", WaveOp::ReadQuad, "dbi"),
    wave("wave_multi_prefix_iadd", WaveOp::MultiPrefix(Alu::IAdd), "dii"),
    wave("wave_multi_prefix_imul", WaveOp::MultiPrefix(Alu::IMul), "dii"),
    wave("wave_multi_prefix_and", WaveOp::MultiPrefix(Alu::And), "dii"),
    wave("wave_multi_prefix_or", WaveOp::MultiPrefix(Alu::Or), "dii"),
    wave("wave_multi_prefix_xor", WaveOp::MultiPrefix(Alu::Xor), "dii"),
    wave("wave_multi_prefix_add", WaveOp::MultiPrefix(Alu::Add), "dfi"),
    wave("wave_multi_prefix_mul", WaveOp::MultiPrefix(Alu::Mul), "dfi"),
    wave("wave_multi_prefix_imin", WaveOp::MultiPrefix(Alu::IMin), "dii"),
    wave("wave_multi_prefix_imax", WaveOp::MultiPrefix(Alu::IMax), "dii"),
    wave("wave_multi_prefix_umin", WaveOp::MultiPrefix(Alu::UMin), "dii"),
    wave("wave_multi_prefix_umax", WaveOp::MultiPrefix(Alu::UMax), "dii"),
    wave("wave_multi_prefix_min", WaveOp::MultiPrefix(Alu::Min), "dfi"),
    wave("wave_multi_prefix_max", WaveOp::MultiPrefix(Alu::Max), "dfi"),
    wave("wave_meet", WaveOp::Meet, "ss"),
    wave("clock_lo", WaveOp::Read(Reading::ClockLow), "d"),
    wave("clock_hi", WaveOp::Read(Reading::ClockHigh), "d"),
    wave("cycle_time", WaveOp::Read(Reading::CycleTime), "d"),
    wave("unit_index", WaveOp::Read(Reading::Unit), "d"),
    wave("unit_count", WaveOp::Read(Reading::Units), "d"),
    entry("nanosleep", OURS, Opcode::SleepNanoseconds, "s"),
    atomic_64("atomic_fadd64", AtomicOp::FloatAdd, "wap"),
    atomic_64("imm_atomic_fadd64", AtomicOp::FloatAdd, "dwap"),
    atomic("atomic_fmin", OURS, AtomicOp::FloatMin),
    returning("imm_atomic_fmin", OURS, AtomicOp::FloatMin),
    atomic("atomic_fmax", OURS, AtomicOp::FloatMax),
    returning("imm_atomic_fmax", OURS, AtomicOp::FloatMax),
    atomic("atomic_inc", OURS, AtomicOp::Increment),
    returning("imm_atomic_inc", OURS, AtomicOp::Increment),
    atomic("atomic_dec", OURS, AtomicOp::Decrement),
    returning("imm_atomic_dec", OURS, AtomicOp::Decrement),
    atomic("atomic_fadd", OURS, AtomicOp::FloatAdd),
    returning("imm_atomic_fadd", OURS, AtomicOp::FloatAdd),
    atomic_64("atomic_iadd64", AtomicOp::Add, "wap"),
    atomic_64("atomic_and64", AtomicOp::And, "wap"),
    atomic_64("atomic_or64", AtomicOp::Or, "wap"),
    atomic_64("atomic_xor64", AtomicOp::Xor, "wap"),
    atomic_64("atomic_imin64", AtomicOp::IMin, "wap"),
    atomic_64("atomic_imax64", AtomicOp::IMax, "wap"),
    atomic_64("atomic_umin64", AtomicOp::UMin, "wap"),
    atomic_64("atomic_umax64", AtomicOp::UMax, "wap"),
    atomic_64("atomic_cmp_store64", AtomicOp::CompareExchange, "wapp"),
    atomic_64("imm_atomic_iadd64", AtomicOp::Add, "dwap"),
    atomic_64("imm_atomic_and64", AtomicOp::And, "dwap"),
    atomic_64("imm_atomic_or64", AtomicOp::Or, "dwap"),
    atomic_64("imm_atomic_xor64", AtomicOp::Xor, "dwap"),
    atomic_64("imm_atomic_imin64", AtomicOp::IMin, "dwap"),
    atomic_64("imm_atomic_imax64", AtomicOp::IMax, "dwap"),
    atomic_64("imm_atomic_umin64", AtomicOp::UMin, "dwap"),
    atomic_64("imm_atomic_umax64", AtomicOp::UMax, "dwap"),
    atomic_64("imm_atomic_exch64", AtomicOp::Exchange, "dwap"),
    atomic_64("imm_atomic_cmp_exch64", AtomicOp::CompareExchange, "dwapp"),
    wide("iadd64_hi", Wide::AddHigh, "diiii"),
    wide("ishl64_hi", Wide::ShlHigh, "diii"),
    wide("ushr64_lo", Wide::ShrLow, "diii"),
    wide("ishr64_lo", Wide::ShrSignedLow, "diii"),
    wide("ult64", Wide::ULt, "diiii"),
    wide("ilt64", Wide::ILt, "diiii"),
    wide("eq64", Wide::DEq, "diiii"),
    wide("lt64", Wide::DLt, "diiii"),
    wide("ge64", Wide::DGe, "diiii"),
    wide("f64tof32", Wide::DoubleToFloat, "dii"),
    wide("i64tof32", Wide::IntToFloat, "dii"),
    wide("u64tof32", Wide::UintToFloat, "dii"),
    wide("udiv64_lo", Wide::UDivLow, "diiii"),
    wide("udiv64_hi", Wide::UDivHigh, "diiii"),
    wide("add64_lo", Wide::DAddLow, "diiii"),
    wide("add64_hi", Wide::DAddHigh, "diiii"),
    wide("mul64_lo", Wide::DMulLow, "diiii"),
    wide("mul64_hi", Wide::DMulHigh, "diiii"),
    wide("mul_error64_lo", Wide::DMulErrorLow, "diiii"),
    wide("mul_error64_hi", Wide::DMulErrorHigh, "diiii"),
    wide("div64_lo", Wide::DDivLow, "diiii"),
    wide("div64_hi", Wide::DDivHigh, "diiii"),
    wide("f32tof64_lo", Wide::FloatToDoubleLow, "di"),
    wide("f32tof64_hi", Wide::FloatToDoubleHigh, "di"),
    wide("i64tof64_lo", Wide::IntToDoubleLow, "dii"),
    wide("i64tof64_hi", Wide::IntToDoubleHigh, "dii"),
    wide("u64tof64_lo", Wide::UintToDoubleLow, "dii"),
    wide("u64tof64_hi", Wide::UintToDoubleHigh, "dii"),
    wide("f64toi64_lo", Wide::DoubleToIntLow, "dii"),
    wide("f64toi64_hi", Wide::DoubleToIntHigh, "dii"),
    wide("f64tou64_lo", Wide::DoubleToUintLow, "dii"),
    wide("f64tou64_hi", Wide::DoubleToUintHigh, "dii"),
    wide("round_f16", Wide::RoundToHalf, "df"),
    wide("fma32", Wide::Fma, "dfffi"),
    wide("round64_lo", Wide::DRoundLow, "diii"),
    wide("round64_hi", Wide::DRoundHigh, "diii"),
    wide("sqrt64_lo", Wide::DSqrtLow, "dii"),
    wide("sqrt64_hi", Wide::DSqrtHigh, "dii"),
    wide("tan", Wide::Tan, "df"),
    wide("asin", Wide::Asin, "df"),
    wide("acos", Wide::Acos, "df"),
    wide("atan2", Wide::Atan2, "dff"),
    wide("tanh", Wide::Tanh, "df"),
];

/// Direct3D's instructions that are not executed, with the kind of work that they do.
static REFUSED: &[(&str, &[(&str, u16)])] = &[
    (
        "double precision",
        &[
            ("dadd", 191),
            ("dmax", 192),
            ("dmin", 193),
            ("dmul", 194),
            ("deq", 195),
            ("dge", 196),
            ("dlt", 197),
            ("dne", 198),
            ("dmov", 199),
            ("dmovc", 200),
            ("dtof", 201),
            ("ftod", 202),
            ("ddiv", 210),
            ("dfma", 211),
            ("drcp", 212),
            ("dtoi", 214),
            ("dtou", 215),
            ("itod", 216),
            ("utod", 217),
        ],
    ),
    (
        "mipmaps and multisampling",
        &[
            ("lod", 108),
            ("samplepos", 110),
            ("sampleinfo", 111),
            ("eval_snapped", 203),
            ("eval_sample_index", 204),
            ("eval_centroid", 205),
        ],
    ),
    (
        "class linkage",
        &[("fcall", 120), ("dcl_function_body", 144), ("dcl_function_table", 145), ("dcl_interface", 146)],
    ),
    ("shader debugging", &[("abort", 207), ("debug_break", 208)]),
    (
        "tiled resources",
        &[
            ("gather4_s", 219),
            ("gather4_c_s", 220),
            ("gather4_po_s", 221),
            ("gather4_po_c_s", 222),
            ("ld_s", 223),
            ("ldms_s", 224),
            ("ld_uav_typed_s", 225),
            ("ld_raw_s", 226),
            ("ld_structured_s", 227),
            ("sample_l_s", 228),
            ("sample_c_lz_s", 229),
            ("sample_cl_s", 230),
            ("sample_b_cl_s", 231),
            ("sample_d_cl_s", 232),
            ("sample_c_cl_s", 233),
            ("check_access_fully_mapped", 234),
        ],
    ),
];

impl Opcode {
    fn entry(self) -> &'static Entry {
        TABLE.iter().find(|entry| entry.opcode == self).expect("every opcode that is made is in the table")
    }

    pub fn named(name: &str) -> Option<Self> {
        TABLE.iter().find(|entry| entry.name == name).map(|entry| entry.opcode)
    }

    pub fn numbered(code: u16) -> Option<Self> {
        TABLE.iter().find(|entry| entry.code == code).map(|entry| entry.opcode)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        TABLE.iter().map(|entry| entry.name)
    }

    /// The name of an instruction that is not executed, from its number in DXBC.
    pub fn refused_name(code: u16) -> Option<&'static str> {
        REFUSED.iter().flat_map(|(_, names)| *names).find(|entry| entry.1 == code).map(|entry| entry.0)
    }

    /// The kind of work that an instruction which is not executed belongs to.
    pub fn refused_kind(name: &str) -> Option<&'static str> {
        REFUSED.iter().find(|(_, names)| names.iter().any(|entry| entry.0 == name)).map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        self.entry().name
    }

    pub fn roles(self) -> impl ExactSizeIterator<Item = Role> {
        self.entry().operands.bytes().map(|letter| match letter {
            b'd' => Role::Destination,
            b'f' => Role::Float,
            b'i' => Role::Integer,
            b'b' => Role::Bits,
            b's' => Role::Scalar,
            b'p' => Role::Pair,
            b'a' => Role::Address,
            b'v' => Role::Vector,
            b'r' => Role::ReadView,
            b'w' => Role::WriteView,
            b'm' => Role::Sampler,
            b'l' => Role::Label,
            b't' => Role::Stream,
            _ => Role::Name,
        })
    }
}
