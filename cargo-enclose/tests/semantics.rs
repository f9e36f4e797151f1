//! IR that safe Rust does not give: poison, undefined behaviour, and words from a later LLVM.

use cargo_enclose::contract::{Contract, Description};
use cargo_enclose::ir::Module;
use cargo_enclose::lower::{Halt, Kind, lower};
use enclose_runtime::budget::Options;
use enclose_runtime::roundoff::{Predictor, Settings};

/// What the model makes of a body that computes the `i8` `%r` from the `i8` `%x`.
#[derive(Debug, PartialEq)]
enum Outcome {
    Between(f64, f64),
    Fails(Kind, String),
    Halts(Halt),
}

fn text(body: &str) -> String {
    format!(
        "target datalayout = \"e-i64:64-i128:128\"\n@table = private constant [2 x i8] c\"\\05\\07\", align 1\n\
         define void @entry(ptr %in, ptr %out) {{\nstart:\n  %x = load i8, ptr %in, align 16\n  {}\n  \
         store i8 %r, ptr %out, align 16\n  ret void\n}}\n!0 = !{{i8 0, i8 10}}\n",
        body.replace("; ", "\n  ")
    )
}

fn run(text: String, x: i8) -> Outcome {
    let fields = ["f", "", "1", "(i8, ())", "i8", "()", "x in -128..127", "x", "x .0", "", "", ""];
    let contract =
        Contract::new(&Description::from_fields(fields.map(String::from).into()).unwrap()).unwrap();
    let settings = Settings::new(1.0, &Options::new()).unwrap();
    let lowered = match lower(&Module::new(text), "entry", &contract, 8, &settings) {
        Ok(lowered) => lowered,
        Err(halt) => return Outcome::Halts(halt),
    };
    let prediction = Predictor::new(&lowered.kernel, &settings).at(&[x.into()]).unwrap();
    match prediction.check {
        Some((place, _)) => {
            Outcome::Fails(lowered.hazards[place].kind, lowered.hazards[place].describe())
        }
        None => Outcome::Between(prediction.results[0].lo, prediction.results[0].hi),
    }
}

#[test]
fn each_flag_and_promise_gives_undefined_behaviour_just_where_it_is_broken() {
    for (body, fine, result, broken) in [
        ("%r = add nsw i8 %x, 100", 27, 127, 28),
        ("%r = add nuw i8 %x, 100", -101, -1, -100),
        ("%r = sub nuw i8 %x, 5", 5, 0, 4),
        ("%r = mul nsw i8 %x, -2", 64, -128, -64),
        ("%r = shl nuw i8 %x, 2", 63, -4, 64),
        ("%r = shl nsw i8 %x, 2", -32, -128, 32),
        ("%r = shl i8 1, %x", 7, -128, 8),
        ("%r = lshr exact i8 %x, 2", 12, 3, 13),
        ("%r = sdiv exact i8 %x, 3", -9, -3, 10),
        ("%r = sdiv i8 %x, -1", 127, -127, -128),
        ("%r = urem i8 7, %x", 4, 3, 0),
        ("%r = or disjoint i8 %x, 6", 9, 15, 3),
        ("%w = zext nneg i8 %x to i16; %r = trunc i16 %w to i8", 0, 0, -1),
        ("%w = trunc nuw i8 %x to i4; %r = zext i4 %w to i8", 15, 15, 16),
        ("%w = trunc nsw i8 %x to i4; %r = sext i4 %w to i8", -8, -8, 8),
        ("%c = icmp samesign ult i8 %x, 9; %r = zext i1 %c to i8", 3, 1, -3),
        (
            "%f = sitofp i8 %x to float; %g = fmul float %f, 1.5; %r = fptosi float %g to i8",
            85,
            127,
            86,
        ),
        (
            "%f = sitofp i8 %x to float; %g = fdiv ninf float 1.0, %f; %r = call i8 @llvm.fptosi.sat.i8.f32(float %g)",
            1,
            1,
            0,
        ),
        (
            "%f = sitofp i8 %x to float; %g = fdiv float %f, %f; %s = select nnan i1 true, float %g, float +qnan; %r = call i8 @llvm.fptosi.sat.i8.f32(float %s)",
            2,
            1,
            0,
        ),
        ("%r = call i8 @llvm.abs.i8(i8 %x, i1 true)", -127, 127, -128),
        ("%r = call range(i8 0, 4) i8 @llvm.ctpop.i8(i8 %x)", 7, 3, 15),
        ("%r = load i8, ptr %in, align 1, !range !0", 9, 9, 10),
        ("%c = icmp ne i8 %x, 3; call void @llvm.assume(i1 %c); %r = add i8 %x, 0", 4, 4, 3),
        ("%c = icmp eq i8 %x, 3; %r = select i1 %c, i8 poison, i8 %x", 4, 4, 3),
        ("%c = icmp eq i8 %x, 3; %u = select i1 %c, i8 undef, i8 %x; %r = sub i8 %u, %u", 4, 0, 3),
        (
            "%p = getelementptr inbounds i8, ptr @table, i8 %x; %r = load i8, ptr %p, align 1",
            1,
            7,
            2,
        ),
        (
            "%c = icmp eq i8 %x, 3; %p = select i1 %c, ptr null, ptr @table; call void @llvm.assume(i1 true) [ \"nonnull\"(ptr %p) ]; %r = add i8 %x, 0",
            4,
            4,
            3,
        ),
        (
            "%c = icmp eq i8 %x, 3; br i1 %c, label %never, label %on\nnever:; unreachable\non:; %r = add i8 %x, 0",
            4,
            4,
            3,
        ),
    ] {
        assert_eq!(run(text(body), fine), Outcome::Between(result.into(), result.into()), "{body}");
        assert!(matches!(run(text(body), broken), Outcome::Fails(Kind::Undefined, _)), "{body}");
    }
}

#[test]
fn poison_that_is_not_used_is_harmless_and_frozen_poison_is_any_value() {
    let unused = "%p = add nsw i8 %x, 100; %c = icmp slt i8 %x, 20; %r = select i1 %c, i8 %p, i8 0";
    assert_eq!(run(text(unused), 99), Outcome::Between(0.0, 0.0));
    let frozen = "%p = add nsw i8 %x, 100; %r = freeze i8 %p";
    assert!(matches!(run(text(frozen), 99), Outcome::Between(..=-128.0, 127.0..)));
    assert_eq!(run(text(frozen), 1), Outcome::Between(101.0, 101.0));
}

#[test]
fn nsz_frees_the_sign_of_a_zero_and_of_nothing_else() {
    for operation in [
        "fneg nsz float %f",
        "fmul nsz float %f, -1.0",
        "select nsz i1 true, float %n, float %f",
        "call nsz float @llvm.floor.f32(float %n)",
        "call nsz float @llvm.ldexp.f32.i32(float %n, i32 -149)",
        "fneg float %f; br label %on\non:; %p = phi nsz float [ %g, %start ]",
    ] {
        let last = if operation.contains("phi") { "%p" } else { "%g" };
        let body = format!(
            "%f = sitofp i8 %x to float; %n = fneg float %f; %g = {operation}; \
             %s = call float @llvm.copysign.f32(float 1.0, float {last}); %r = fptosi float %s to i8"
        );
        assert_eq!(run(text(&body), 3), Outcome::Between(-1.0, -1.0), "{operation}");
        assert_eq!(run(text(&body), 0), Outcome::Between(-1.0, 1.0), "{operation}");
        assert_eq!(run(text(&body.replace("nsz ", "")), 0), Outcome::Between(-1.0, -1.0));
    }
}

#[test]
fn a_comment_may_stand_between_operands() {
    let body = "%f = sitofp i8 %x to float; \
        %c = call i1 @llvm.is.fpclass.f32(float %f, /* (zero) */ i32 96); %r = zext i1 %c to i8";
    assert_eq!(run(text(body), 0), Outcome::Between(1.0, 1.0));
    assert!(matches!(run(text(&body.replace("*/", "")), 0), Outcome::Fails(Kind::Unmodelled, _)));
}

#[test]
fn an_unknown_word_is_named_with_its_function() {
    for (body, word) in [
        ("%r = twiddle i8 %x", "`twiddle`"),
        ("%r = add novel i8 %x, 1", "`novel` in `add`"),
        ("%r = add i8 %x, 1, !novel !0", "`!novel`"),
        (
            "%f = sitofp i8 %x to float; %g = fadd reassoc float %f, 1.0; %r = fptosi float %g to i8",
            "`reassoc`",
        ),
        ("%f = fadd float g0x3F800000, 1.0; %r = add i8 %x, 0", "`g0x3F800000`"),
        ("%r = call i8 @llvm.novel.i8(i8 %x)", "`llvm.novel.i8`"),
        ("%r = call i8 @llvm.ctpop.i8(i8 novel %x)", "`novel` in `call`"),
        ("%r = call i8 asm \"nop\", \"=r\"()", "`nop`"),
    ] {
        let Outcome::Fails(Kind::Unmodelled, reason) = run(text(body), 1) else { panic!("{body}") };
        assert!(reason.contains(word) && reason.contains("`entry`"), "{reason}");
    }
    for (old, new) in [("define void", "define novel void"), ("\"e-", "\"E-"), ("@entry", "@other")]
    {
        assert!(
            matches!(
                run(text("%r = add i8 %x, 0").replace(old, new), 1),
                Outcome::Halts(Halt::Unsupported(_))
            ),
            "{new}"
        );
    }
}

#[test]
fn a_new_word_anywhere_in_a_statement_is_never_passed_over() {
    let body = "%p = getelementptr inbounds i8, ptr @table, i64 1; %t = load i8, ptr %p, align 1; \
        %v = insertelement <2 x i8> splat (i8 1), i8 %t, i64 0; %w = bitcast <2 x i8> %v to i16; \
        %s = call { i16, i1 } @llvm.sadd.with.overflow.i16(i16 %w, i16 1); %u = extractvalue { i16, i1 } %s, 0; \
        switch i8 %x, label %on [ i8 5, label %on ]\non:; %q = phi i16 [ %u, %start ]; %r = trunc i16 %q to i8";
    assert_eq!(run(text(body), 1), Outcome::Between(8.0, 8.0));
    for (place, _) in body.match_indices(' ') {
        let changed =
            format!("{} novel{}", &body[..place], &body[place..]).replace("; novel", " novel;");
        assert!(!matches!(run(text(&changed), 1), Outcome::Between(..)), "{changed}");
    }
}
