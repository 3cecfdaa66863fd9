# Completes scrim's commands and flags from its own help, and anything else as a file.
_scrim() {
    local word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]} choices
    if ((COMP_CWORD == 1)) && [[ $word != -* ]]; then
        choices=$("$1" --help | sed -n '/^subcommands:/I,/^Example/s/^  \([a-z]\+\)  .*/\1/p')
    elif [[ $word == -* ]]; then
        choices=$("$1" "$command" --help 2>/dev/null | grep -E '^ {2,10}-' | cut -c1-30 | grep -oE -- '--[a-z-]+')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _scrim scrim
