# shellcheck shell=bash
# bash completion for descry
_descry() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices=
    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}
    case $before in
    --format) choices='text csv tsv json jsonl markdown excel-csv xlsx html latex svg parquet dta sav rds' ;;
    --encoding) choices='utf-8 utf-16 windows-1252 windows-1251 windows-1250 shift_jis gbk' ;;
    *)
        [[ $word == -* ]] && choices='--eval --file --output --format --labels --encoding --sep
            --decimal --skip --header --no-header --na --text --sheet --catalog --threads --timing
            --table --cols --where --sample --seed --idcol --fill
            --r-script --ascii --mouse --no-journal --no-startup --help --version'
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _descry descry
