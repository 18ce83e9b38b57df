// The syntax tree of a program: its functions and rules, their statements and expressions, and its variables.
//
// The parser builds the tree, and later stages fill in more of it. A member's comment begins with the stage
// that sets it: "resolved" for names/resolve.h, and otherwise the survey or definite assignment, in types/.
// Everything lives in the program's arena, and all text in it is padded and NUL-terminated.
#pragma once

#include "frontend/name_table.h"
#include "runtime/base/arena.h"
#include "runtime/base/settings.h"
#include "runtime/base/source.h"
#include "runtime/operations.h"
#include "runtime/stream/redirection.h"

typedef struct Expr Expr;
typedef struct Stmt Stmt;
typedef struct Function Function;

// Whether a variable is a scalar or an array. awk has no declarations, so this follows from how the variable
// is used, directly or by the functions that it is passed to.
typedef enum Shape {
    SHAPE_UNUSED = 0, // only passed on, or given to length, isarray or typeof
    SHAPE_SCALAR = 1,
    SHAPE_ARRAY = 2,
    SHAPE_EITHER = SHAPE_SCALAR | SHAPE_ARRAY, // which it is, is checked at run time
} Shape;

typedef enum Scope { SCOPE_GLOBAL, SCOPE_LOCAL, SCOPE_SPECIAL } Scope;

// What is wanted of a value. Each includes those before it.
typedef enum Demand { DEMAND_NOTHING, DEMAND_NUMBER, DEMAND_TEXT } Demand;

typedef struct Variable {
    Text name;
    Position position; // of its first mention
    Scope scope;
    uint32_t index; // in Program.globals or Function.parameters, or a Special
    Shape shape;
    Position shaped_at;       // of its first direct use as a scalar or an array, if it has one
    struct Passing *passings; // of a parameter: the variables that calls pass to it

    // The program can tell whether the variable has been used yet, by typeof(), by isarray(), or by the error
    // from using it in both shapes. So it has to start out as neither a scalar nor an array.
    bool inspected;

    // From types/demand.h.
    Demand demand;              // the most that the program wants of what it holds
    bool is_split_into;         // split() fills it, or a subarray of it
    struct Supplier *suppliers; // the variables whose contents may reach this one

    // The rest is from the survey.
    unsigned assigned_by;      // Assigner flags
    bool is_in_callable_code;  // it is mentioned in a function, BEGINFILE or ENDFILE
    bool outlives_for_in;      // what a for-in assigns to it may be read outside that loop
    bool is_in_own_for_in;     // the survey is now inside a for-in that assigns to it
    uint64_t fixed_subscripts; // bit n if it is used as `array[n]`, with a constant n
    int64_t open_uses;         // how many uses may reach other elements; filling it by split() is none
} Variable;

typedef enum Operator {
    OPERATOR_NONE, // plain assignment
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_MODULO,
    OPERATOR_POWER,
} Operator;

typedef enum Relation {
    RELATION_LESS,
    RELATION_AT_MOST,
    RELATION_GREATER,
    RELATION_AT_LEAST,
    RELATION_EQUAL,
    RELATION_UNEQUAL,
} Relation;

// Each kind with its operands, in the order of the list Expr.operands.
typedef enum ExprKind {
    EXPR_NUMBER,        // .number
    EXPR_BIGNUM,        // .text, as written; under -M, any number but an integer below 2^53
    EXPR_STRING,        // .text, with its escapes processed
    EXPR_REGEX,         // .text, as written; where a value is wanted it means `$0 ~ /text/`
    EXPR_TYPED_REGEX,   // .text; @/text/
    EXPR_VARIABLE,      // .name until resolved, then .variable
    EXPR_FIELD,         // index
    EXPR_COLUMN,        // name; the number of that column, so `@"name"` is a FIELD of a COLUMN
    EXPR_MEMBER,        // name; what the resolver makes of `@"name"` under --jsonl
    EXPR_ELEMENT,       // array, subscript...; the array is a VARIABLE or an ELEMENT
    EXPR_IN,            // array, subscript...
    EXPR_ASSIGN,        // target, value; .arithmetic. `++x` is `x += 1`
    EXPR_POSTFIX,       // target; .arithmetic is ADD or SUBTRACT
    EXPR_ARITHMETIC,    // left, right; .arithmetic
    EXPR_NEGATE,        // operand
    EXPR_PLUS,          // operand
    EXPR_NOT,           // operand
    EXPR_COMPARE,       // left, right; .relation
    EXPR_MATCH,         // subject, pattern; `!~` is a NOT of this
    EXPR_AND,           // left, right
    EXPR_OR,            // left, right
    EXPR_CONDITIONAL,   // condition, then, otherwise
    EXPR_CONCATENATE,   // two or more parts
    EXPR_GETLINE,       // [source, unless .redirection is NONE], [target]
    EXPR_CALL,          // argument...; .name until resolved, then .function
    EXPR_BUILTIN,       // argument...; resolved from a CALL; .builtin is the row for that many arguments
    EXPR_INDIRECT_CALL, // the VARIABLE that holds the name, argument...
} ExprKind;

struct Expr {
    uint8_t kind;       // an ExprKind
    bool parenthesized; // written in parentheses: `(/re/)` is a value, and `(x)` is no target
    bool has_effects;   // resolved: it may assign, call a function, read input or change an array
    bool sees_initial;  // from definite assignment: this VARIABLE may be read before it is set
    Position position;  // of its operator, or else its first token
    uint32_t index;     // resolved: numbers the expressions of one function from 0
    uint32_t operand_count;
    Expr *operands; // the first; each links to the next
    Expr *next;
    union {
        double number;
        Text text;
        Name *name;
        Variable *variable;
        Operator arithmetic;
        Relation relation;
        Redirection redirection;
        Function *function;
        const Builtin *builtin;
    };
};

typedef enum StmtKind {
    STMT_EXPRESSION, // .expr
    STMT_PRINT,      // .expr lists the arguments, if any; .redirection to .other
    STMT_PRINTF,     // likewise, with at least one once resolved
    STMT_BLOCK,      // .body lists the statements, if any
    STMT_IF,         // .expr, .body, [.alternative]
    STMT_WHILE,      // [.expr], .body, [.alternative, the step]; `for (a; b; c)` is a BLOCK of a and this
    STMT_DO,         // .body, .expr
    STMT_FOR_IN,     // the VARIABLE .expr in the array .other, .body
    STMT_SWITCH,     // .expr; .body lists CASEs
    STMT_CASE,       // [.expr, a NUMBER, STRING or either REGEX; none for default]; .body is a BLOCK
    STMT_RULE,       // [.expr, the pattern], [.other, the end of a range], .body (by default `print`)
    STMT_DELETE,     // .expr, an ELEMENT or a VARIABLE
    STMT_BREAK,
    STMT_CONTINUE,
    STMT_NEXT,
    STMT_NEXTFILE,
    STMT_EXIT,   // [.expr]
    STMT_RETURN, // [.expr]
} StmtKind;

struct Stmt {
    uint8_t kind;        // a StmtKind
    uint8_t redirection; // a Redirection
    bool unreachable;    // from definite assignment: an earlier statement never lets it run
    Position position;
    Expr *expr, *other;
    Stmt *body, *alternative;
    Stmt *next;
};

// A section is all the rules of one kind, such as every BEGIN rule. Each is held as a Function with no
// parameters, whose body is a BLOCK of RULEs, so that later stages treat rules and functions alike.
typedef enum Section {
    SECTION_BEGIN,
    SECTION_BEGINFILE,
    SECTION_MAIN,
    SECTION_ENDFILE,
    SECTION_END,
    SECTION_FUNCTION, // a function that the program defines or calls
} Section;

struct Function {
    Text name;
    Position position;
    Section section;
    uint32_t index; // in Program.functions
    Variable *parameters;
    uint32_t parameter_count;
    uint32_t expr_count; // resolved
    Stmt *body;          // a BLOCK; NULL for a section with no rules, or a function that is only called
    const char *misuse;  // resolved: if it only stands for a mistake, the message; see misuse.h
};

// What the parser knows about the error that stopped it, for a hint at its cause.
typedef struct SyntaxError {
    Position position;
    Section section;
    bool lacks_operand;
} SyntaxError;

typedef struct Program {
    Arena arena;
    Sources sources;
    VECTOR(SourceFile) own_files; // those of the sources that are not included libraries
    NameTable names;
    VECTOR(Function *) functions; // one for each Section before SECTION_FUNCTION, in order, then the rest
    VECTOR(Variable *) globals;   // resolved
    Variable *specials[SPECIAL_COUNT]; // resolved: those that the program mentions
    Settings settings;                 // those of the command line, and then what the directives choose
    bool has_placeholders;             // resolved: an inspected variable may be an array; see array/boxed.h
    SyntaxError syntax_error;
} Program;

void program_free(Program *program);

// Appends a function with no parameters and no body.
Function *program_add_function(Program *program, Text name, Position position, Section section);

static inline bool program_has_dialect(const Program *program, Dialect dialect) {
    return dialect_is_in_force(&program->settings, dialect);
}

// Whether it can be assigned to.
static inline bool expr_is_target(const Expr *expr) {
    return !expr->parenthesized &&
           (expr->kind == EXPR_VARIABLE || expr->kind == EXPR_ELEMENT || expr->kind == EXPR_FIELD);
}

static inline bool expr_is_special(const Expr *expr, Special special) {
    return expr->kind == EXPR_VARIABLE && expr->variable->scope == SCOPE_SPECIAL &&
           expr->variable->index == special;
}

// NULL if there are not that many.
Expr *expr_operand(const Expr *expr, uint32_t index);

// The variable, field or element that the expression may assign to, or NULL.
Expr *expr_target(const Expr *expr);
