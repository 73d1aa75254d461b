//! Statements, blocks and definitions.

bistack::rules! {
    pub(super) rules;

    // ---- Simple statements ----

    #[label("a statement")]
    simple_stmt: Statement<'input>
        <- value:list_or_yield => { Statement::Expression(value) }
         | assignment_stmt
         | "assert" condition:expression message:("," expression)? => { Statement::Assert(condition, message) }
         | "pass" => { Statement::Pass }
         | "del" targets:commas<del_target> => { Statement::Delete(targets) }
         | "return" value:expression_list? => { Statement::Return(value) }
         | "raise" (error:expression cause:("from" expression)?)? => { Statement::Raise(error, cause.flatten()) }
         | "break" => { Statement::Break }
         | "continue" => { Statement::Continue }
         | import_stmt
         | "global" names:Identifier ++ "," => { Statement::Global(names) }
         | "nonlocal" names:Identifier ++ "," => { Statement::Nonlocal(names) }
         | type_stmt;

    #[label("an augmented assignment")]
    class AugmentedOperator("+=", "-=", "*=", "@=", "/=", "//=", "%=", "**=", ">>=", "<<=", "&=", "^=", "|=");
    assignment_stmt: Statement<'input>
        <- targets:(target_list "=")+ value:list_or_yield => { Statement::Assign(targets, value) }
         | target:augtarget operator:AugmentedOperator value:list_or_yield => {
             Statement::Augment(Box::new(target), operator, value)
         }
         | target:augtarget ":" annotation:expression value:("=" list_or_yield)? => {
             Statement::Annotate(Box::new(target), annotation, value)
         };

    type_stmt: Statement<'input> <- "type" name:Identifier parameters:type_params? "=" value:expression => {
        Statement::TypeAlias(name, parameters.unwrap_or_default(), value)
    };

    import_stmt: Statement<'input>
        <- "import" modules:alias<module> ++ "," => { Statement::Import(modules) }
         | "from" source:relative_module "import" names:imported_names => { Statement::ImportFrom(source, names) };
    imported_names: Vec<Alias<'input>>
        <- alias<Identifier> ++ ","
         | "(" commas<alias<Identifier>> ")"
         | name:"*" => { vec![Alias { name, rename: None }] };
    alias<Imported>: Alias<'input> <- name:Imported rename:("as" Identifier)? => { Alias { name, rename } };
    module: &'input str <- text!(Identifier ++ ".");
    relative_module: &'input str <- text!(("." | "...")* Identifier ++ "." | ("." | "...")+);

    // ---- Compound statements ----

    pub file_input: Block<'input> <- Newline? body:statements? => { body.unwrap_or_default() };

    statements: Block<'input>
        <- stmt_list
         | only:compound_stmt => { vec![only] }
         | mut block:statements line:stmt_list => { block.extend(line); block }
         | mut block:statements next:compound_stmt => { block.push(next); block };
    stmt_list: Block<'input> <- line:simple_stmt ++ ";" ";"? Newline;
    suite: Block<'input> <- ":" body:stmt_list | ":" Newline Indent body:statements Dedent;

    #[label("a statement")]
    compound_stmt: Statement<'input>
        <- if_stmt | while_stmt | for_stmt | try_stmt | with_stmt | match_stmt | funcdef | classdef;

    if_stmt: Statement<'input>
        <- "if" branches:(assignment_expression suite) ++ "elif" otherwise:else_clause? => {
            Statement::If(branches, otherwise)
        };
    else_clause: Block<'input> <- "else" suite;
    while_stmt: Statement<'input> <- "while" condition:assignment_expression body:suite otherwise:else_clause? => {
        Statement::While(condition, body, otherwise)
    };
    for_stmt: Statement<'input>
        <- marker:"async"? "for" target:target_list "in" source:expression_list body:suite otherwise:else_clause? => {
            let head = Clause { is_async: marker.is_some(), target, source, conditions: Vec::new() };
            Statement::For(Box::new(head), body, otherwise)
        };

    try_stmt: Statement<'input>
        <- "try" body:suite handlers:(except_clause+ | except_star_clause+) otherwise:else_clause?
           finally:finally_clause? => { Statement::Try(Box::new(Try { body, handlers, otherwise, finally })) }
         | "try" body:suite finally:finally_clause => {
             Statement::Try(Box::new(Try { body, handlers: Vec::new(), otherwise: None, finally: Some(finally) }))
         };
    except_clause: Handler<'input> <- "except" (kind:expression name:("as" Identifier)?)? body:suite => {
        Handler { is_for_groups: false, kind, name: name.flatten(), body }
    };
    except_star_clause: Handler<'input> <- "except" "*" kind:expression name:("as" Identifier)? body:suite => {
        Handler { is_for_groups: true, kind: Some(kind), name, body }
    };
    finally_clause: Block<'input> <- "finally" suite;

    with_stmt: Statement<'input> <- marker:"async"? "with" items:with_stmt_contents body:suite => {
        Statement::With { is_async: marker.is_some(), items, body }
    };
    // `with (a, b):` has two items and not one tuple, so the first alternative wins where both fit.
    #[fork(first)]
    with_stmt_contents: Vec<WithItem<'input>> <- "(" commas<with_item> ")" | with_item ++ ",";
    #[fork]
    with_item: WithItem<'input> <- manager:expression target:("as" star_target)? => { WithItem { manager, target } };

    // In `match (a)` and `match -a`, the word is a name unless a colon and a block follow.
    #[fork]
    match_stmt: Statement<'input>
        <- "match" subject:subject_expr ":" Newline Indent cases:case_block+ Dedent => {
            Statement::Match(subject, cases)
        };
    subject_expr: Expr<'input> <- assignment_expression | items:tuple<starred_item> => { Expr::Tuple(items) };
    case_block: Case<'input>
        <- "case" pattern:patterns guard:("if" assignment_expression)? body:suite => { Case { pattern, guard, body } };

    // ---- Definitions ----

    funcdef: Statement<'input>
        <- decorators:decorator* marker:"async"? "def" name:Identifier type_parameters:type_params?
           "(" parameters:parameter_list<parameter, star_parameter>? ")" returns:("->" expression)? body:suite => {
            Statement::Function(Box::new(Function {
                decorators,
                is_async: marker.is_some(),
                name,
                type_parameters: type_parameters.unwrap_or_default(),
                parameters: parameters.unwrap_or_default(),
                returns,
                body,
            }))
        };
    classdef: Statement<'input>
        <- decorators:decorator* "class" name:Identifier type_parameters:type_params?
           bases:("(" argument_list? ")")? body:suite => {
            Statement::Class(Box::new(Class {
                decorators,
                name,
                type_parameters: type_parameters.unwrap_or_default(),
                bases: bases.flatten().unwrap_or_default(),
                body,
            }))
        };
    decorator: Expr<'input> <- "@" value:assignment_expression Newline;

    // A function and a lambda differ in whether a parameter may have an annotation.
    parameter_list<Single, Star>: Parameters<'input>
        <- leading:defparameter<Single> ++ "," "," "/" rest:("," parameter_list_no_posonly<Single, Star>?)? => {
             rest.flatten().unwrap_or_default().with_positional_only(leading)?
         }
         | parameter_list_no_posonly<Single, Star>;
    parameter_list_no_posonly<Single, Star>: Parameters<'input>
        <- leading:defparameter<Single> ++ "," rest:("," parameter_list_starargs<Single, Star>?)? => {
             rest.flatten().unwrap_or_default().with_ordinary(leading)?
         }
         | parameter_list_starargs<Single, Star>;
    parameter_list_starargs<Single, Star>: Parameters<'input>
        <- "*" star:Star keyword_only:("," defparameter<Single>)* last:("," parameter_star_kwargs<Single>?)? => {
             Parameters { star: Some(star), keyword_only, double_star: last.flatten(), ..Parameters::default() }
         }
         | "*" keyword_only:("," defparameter<Single>)+ last:("," parameter_star_kwargs<Single>?)? => {
             Parameters { keyword_only, double_star: last.flatten(), ..Parameters::default() }
         }
         | last:parameter_star_kwargs<Single> => { Parameters { double_star: Some(last), ..Parameters::default() } };
    parameter_star_kwargs<Single>: Parameter<'input> <- "**" Single ","?;
    defparameter<Single>: Parameter<'input>
        <- parameter:Single default:("=" expression)? => { Parameter { default, ..parameter } };

    bare_parameter: Parameter<'input> <- name:Identifier => { Parameter::new(name, None) };
    parameter: Parameter<'input>
        <- name:Identifier annotation:(":" expression)? => { Parameter::new(name, annotation) };
    star_parameter: Parameter<'input>
        <- name:Identifier annotation:(":" (expression | starred))? => { Parameter::new(name, annotation) };

    type_params: Vec<TypeParameter<'input>> <- "[" commas<type_param> "]";
    type_param: TypeParameter<'input>
        <- name:Identifier bound:(":" expression)? => { TypeParameter::Variable(name, bound) }
         | "*" name:Identifier => { TypeParameter::Tuple(name) }
         | "**" name:Identifier => { TypeParameter::Parameters(name) };
}
