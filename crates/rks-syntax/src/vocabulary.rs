//! The words that mean something in some computer algebra system.

use crate::options::head;
use crate::token::{Bracket, Function};

/// Functions that are refused in any case of letters, with either kind of bracket.
const COMMON_FUNCTIONS: &str = "sqrt cbrt surd root rootof exp log ln log2 log10 sin cos tan cot \
    sec csc asin acos atan arcsin arccos arctan sinh cosh tanh abs sign floor ceil ceiling mod max \
    min gamma zeta polylog binomial factorial conjugate re im o order power times plus list sum \
    product complex float poly symbol sqrt_ log_ ln_ sin_ cos_ fac_ binom_ den denom";
/// Refused before a square bracket.
const MATHEMATICA_FUNCTIONS: &str = "Adjugate Apart ArcCosh ArcSinh ArcTanh BernoulliB BesselI \
    BesselJ BesselK BesselY Cancel ChebyshevT ChebyshevU Coefficient \
    Collect Cross Cyclotomic Denominator DiagonalMatrix Divide Dot Eigensystem \
    Eigenvalues Eigenvectors Erf EulerPhi Fibonacci First Flatten GCD HarmonicNumber HermiteH \
    HilbertMatrix Integrate KroneckerDelta KroneckerProduct LaguerreL Last \
    LCM LegendreP Length LucasL MatrixRank Minors Minus Multinomial Norm \
    NullSpace Numerator Part Permanent Pochhammer PolyGamma PolynomialGCD PolynomialMod Prime \
    Quotient Range Round RowReduce Series Solve Subtract Table Total Variables";
/// Refused before a round bracket.
const OTHER_FUNCTIONS: &str = "bernfrac bernoulli diag diagonal_matrix diff fibonacci gcd GCD \
    igcd ilcm iquo irem isqrt ithprime lcm LCM modp nextprime \
    pochhammer polcyclo round theta_ delta_ invfac_ sum_ sign_ sig_ abs_ bernoulli_ gcd_";
pub(crate) const CONSTANTS: &str = "I Pi pi π E ℯ ⅇ ⅈ im ii i_ pi_ EulerGamma Euler \
    Catalan GoldenRatio Infinity infinity Inf inf minf oo zoo nan NaN Indeterminate \
    ComplexInfinity undefined und True False true false None Null null nothing missing FAIL ans";
/// The base of the exponential function, in the systems that write that as a power.
pub(crate) const EULER: &str = "E e ℯ ⅇ %e";
const GREEK: &str = "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi \
    Omicron Pi Rho FinalSigma Sigma Tau Upsilon Phi Chi Psi Omega";
const MODULES: &str = "sp sym sympy np numpy LinearAlgebra Symbolics";
/// Words that begin a statement of a program, and would otherwise be read as a factor.
const COMMANDS: &str = "Symbol Symbols symbol symbols CFunction CFunctions Function Functions \
    Vector Vectors Index Indices Tensor Tensors AutoDeclare Dimension Format Bracket Off On \
    Multiply Print print id ring using import from matrix restart return load LIB quit";
/// FORM's short declarations, which elsewhere are ordinary names.
const FORM_COMMANDS: &str = "S V I F CF T CT B AB D";
/// Words that FORM, Singular and Julia put before a definition.
pub(crate) const TYPES: &str = "Local local L Global global G poly number ideal const";
pub(crate) const MODULAR_OPERATORS: &str = "mod modp div rem quo";
/// Words of programs. They are names like any other unless they stand beside an operand.
pub(crate) const KEYWORDS: &str =
    "and or not xor if then else elif for in do while where eq ne cat union";

/// Commands that are one word.
pub(crate) const LONE_COMMANDS: &str =
    "quit exit bye done stop end restart clc clear tic toc Quit Exit return";
/// Commands of MATLAB, REDUCE, Macaulay2 and Singular that take only words.
pub(crate) const WORD_COMMANDS: &str = "syms clear close format pkg hold use on off \
    operator depend factor order korder load_package write precision setring kill export del \
    function for while if end";
/// Functions that are called for their effect.
const PROCEDURES: &str = "Clear ClearAll Remove Needs Get Print Exit Quit Pause SeedRandom \
    SetDirectory Off On load read print println printf lprint disp digits exit quit figure rng \
    allocatemem setrand randomize set_random_seed setprecision SetSeed linel symbols Symbol";
/// Names that a script assigns to for their effect.
const SETTINGS: &str = "Digits Order printlevel infolevel _seed _EnvExplicit _EnvAllSolutions \
    display2d linel fpprec fpprintprec ratprint showtime ratmx keepfloat domain modulus \
    short timer rtimer echo pagewidth printWidth printingPrecision gbTrace debugLevel errorDepth";
/// Macaulay2 applies these without brackets.
const PREFIX_FUNCTIONS: &str = "rank ker kernel coker image gens ideal minors degree numerator \
    denominator toString toExternalString print flatten entries numrows numcols numRows numColumns \
    det determinant trace transpose inverse factor pfaffian terms coefficients leadTerm time value";

pub(crate) fn lists(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|listed| listed == word)
}

fn lists_in_any_case(words: &str, word: &str) -> bool {
    let mut words = words.split_whitespace();
    words.any(|listed| listed.eq_ignore_ascii_case(word))
}

/// The function that `name` calls before this bracket, if it is one that is supported.
pub(crate) fn supported_function(name: &str, bracket: Bracket) -> Option<Function> {
    let name = match name.split_once('.') {
        Some((module, function)) if lists(MODULES, module) => function,
        _ => name,
    };
    // Only Mathematica calls with square brackets, so `factor[1]` is an indexed name.
    let is_round = bracket == Bracket::Round;
    Some(match name {
        "matrix" if bracket == Bracket::Curly => Function::Matrix,
        _ if bracket == Bracket::Curly => return None,
        "det" | "Det" | "Determinant" => Function::Det,
        "determinant" | "matdet" if is_round => Function::Det,
        "Tr" if !is_round => Function::Trace,
        "trace" | "Trace" | "mattrace" | "mat_trace" | "tr" if is_round => Function::Trace,
        "Transpose" => Function::Transpose,
        "transpose" | "mattranspose" if is_round => Function::Transpose,
        "Inverse" | "MatrixInverse" => Function::Inverse,
        "inverse" | "inv" | "invert" if is_round => Function::Inverse,
        "MatrixPower" => Function::MatrixPower,
        "IdentityMatrix" => Function::IdentityMatrix,
        "eye" | "ident" | "matid" | "identity_matrix" if is_round => Function::IdentityMatrix,
        "LinearSolve" => Function::LinearSolve,
        "matsolve" if is_round => Function::LinearSolve,
        "Resultant" => Function::Resultant,
        "resultant" | "polresultant" if is_round => Function::Resultant,
        "Discriminant" => Function::Discriminant,
        "discriminant" | "discrim" | "poldisc" | "poly_discriminant" if is_round => {
            Function::Discriminant
        }
        "CharacteristicPolynomial" if !is_round => Function::CharacteristicPolynomial,
        "CharacteristicPolynomial" | "charpoly" if is_round => Function::Charpoly,
        "Matrix" | "matrix" | "ImmutableMatrix" | "MatrixForm" => Function::Matrix,
        "MutableDenseMatrix" | "ImmutableDenseMatrix" if is_round => Function::Matrix,
        "Rational" => Function::Quotient,
        "rat" => Function::Rat,
        "QQ" | "Fraction" | "mpq" if is_round => Function::Quotient,
        "Expand" | "Factor" | "Together" | "Simplify" => Function::Identity,
        "expand" | "factor" | "simplify" | "Integer" | "big" if is_round => Function::Identity,
        "MatrixRank" => Function::Rank,
        "rank" | "Rank" | "matrank" if is_round => Function::Rank,
        "D" if !is_round => Function::Derivative,
        "diff" | "Diff" | "deriv" | "derivative" | "Derivative" | "df" if is_round => {
            Function::Derivative
        }
        "Grad" if !is_round => Function::Jacobian,
        "jacobian" | "Jacobian" if is_round => Function::Jacobian,
        _ => return related_function(name),
    })
}

/// The square root or the elementary function with this name, in any system.
pub(crate) fn related_function(name: &str) -> Option<Function> {
    use rks_slp::Elementary::*;
    let name = name
        .strip_suffix('_')
        .filter(|name| lists("sqrt sin cos", name))
        .unwrap_or(name);
    Some(Function::Elementary(match &*name.to_ascii_lowercase() {
        "sqrt" => return Some(Function::SquareRoot),
        "sin" => Sin,
        "cos" => Cos,
        "tan" => Tan,
        "cot" => Cot,
        "sec" => Sec,
        "csc" => Csc,
        "exp" => Exp,
        "sinh" => Sinh,
        "cosh" => Cosh,
        "tanh" => Tanh,
        _ => return None,
    }))
}

/// Whether this is a call of a function whose relations are known.
pub fn has_known_relations(call: &str) -> bool {
    head(call) != call && related_function(head(call)).is_some()
}

/// Whether `name` is a function in most systems.
pub(crate) fn is_common_function(name: &str) -> bool {
    // Lower-case `gamma[1]` and `o(1)` are ordinary indexed names as often as not.
    !matches!(name, "gamma" | "zeta" | "o") && lists_in_any_case(COMMON_FUNCTIONS, name)
}

/// Whether `name` before this bracket is a function whose value is not computed here.
pub(crate) fn is_unsupported_function(name: &str, bracket: Bracket) -> bool {
    match bracket {
        Bracket::Round => is_common_function(name) || lists(OTHER_FUNCTIONS, name),
        Bracket::Square => is_common_function(name) || lists(MATHEMATICA_FUNCTIONS, name),
        Bracket::Curly => false,
    }
}

pub(crate) fn is_command(name: &str, is_form: bool) -> bool {
    lists(COMMANDS, name) || is_form && lists(FORM_COMMANDS, name)
}

/// Whether this name with its brackets is the call of a procedure.
pub(crate) fn is_procedure(call: &str) -> bool {
    lists(PROCEDURES, head(call)) && (call.ends_with(')') || call.starts_with(char::is_uppercase))
        || call.starts_with("var(\"")
}

pub(crate) fn is_setting(name: &str) -> bool {
    name.len() > 3 && lists(SETTINGS, name)
}

pub(crate) fn is_prefix_function(name: &str) -> bool {
    lists(PREFIX_FUNCTIONS, name) || is_unsupported_function(name, Bracket::Round)
}

/// The function that Macaulay2 applies where `name` stands before an operand.
pub(crate) fn prefix_function(name: &str) -> Option<Function> {
    supported_function(name, Bracket::Round).filter(|_| lists(PREFIX_FUNCTIONS, name))
}

/// The functions that only MATLAB's scripts are taken to have.
pub(crate) fn matlab_function(name: &str) -> Option<Function> {
    match name {
        "sym" | "disp" | "display" | "pretty" | "simplifyFraction" => Some(Function::Identity),
        "linsolve" | "mldivide" => Some(Function::LinearSolve),
        _ => None,
    }
}

/// Whether `name` reads like a word of a language, and not like the name of a quantity.
pub(crate) fn is_word(name: &str) -> bool {
    name.len() > 2
        && name.chars().all(|c| c.is_ascii_alphabetic() || c == '_')
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name[1..3].chars().all(|c| c.is_ascii_lowercase())
        && name.contains(['a', 'e', 'i', 'o', 'u'])
        && !lists("eps hbar", name)
        && !lists_in_any_case(GREEK, name)
}

/// The letter that Mathematica writes as `\[word]`.
pub(crate) fn greek_letter(word: &str) -> Option<char> {
    match word {
        "CurlyEpsilon" => return Some('ε'),
        "Epsilon" => return Some('ϵ'),
        "CurlyPhi" => return Some('φ'),
        "Phi" => return Some('ϕ'),
        "CurlyTheta" => return Some('ϑ'),
        "ScriptL" => return Some('ℓ'),
        "HBar" => return Some('ℏ'),
        _ => {}
    }
    let (first, plain) = word
        .strip_prefix("Capital")
        .map_or(('α', word), |plain| ('Α', plain));
    let place = GREEK.split_whitespace().position(|name| name == plain)?;
    char::from_u32(u32::from(first) + place as u32)
}
