#compdef descry

_arguments -S \
    '*-e[run this code and exit]:code: ' \
    '*--eval=[run this code and exit]:code: ' \
    '*-f[run this script and exit]:file:_files' \
    '*--file=[run this script and exit]:file:_files' \
    '-o[write the last value there]:file:_files' \
    '--output=[write the last value there]:file:_files' \
    '--format=[the format to write]:value:(text csv tsv json jsonl markdown excel-csv xlsx html latex svg parquet dta sav rds)' \
    '--labels[write value labels in place of codes]' \
    '--r-script=[save the steps for R]:file:_files' \
    '--encoding=[the encoding of the files]:value:(utf-8 utf-16 windows-1252 windows-1251 windows-1250 shift_jis gbk)' \
    '--sep=[the separator]:character: ' \
    '--decimal=[the decimal mark]:character: ' \
    '--skip=[lines to skip above the header]:number: ' \
    '--header[the first row holds names]' \
    '--no-header[the first row is data]' \
    '*--na=[one more spelling of missing]:text: ' \
    '*--text=[a column to keep as it is typed]:name: ' \
    '--sheet=[the sheet of a workbook]:name: ' \
    '--catalog=[the SAS catalog with the value labels]:file:_files' \
    '--table=[the table of a database or of an .RData]:name: ' \
    '--cols=[read only these columns]:columns: ' \
    '--where=[read only the rows that meet this condition]:code: ' \
    '--sample=[read a random sample of rows]:number: ' \
    '--seed=[draw another sample]:number: ' \
    '--idcol=[add a column that names the file of each row]:name: ' \
    '--fill[files may lack columns]' \
    '--threads=[how many threads to use]:number: ' \
    '--timing[time each file and statement]' \
    '--ascii[draw with ASCII only]' \
    '--mouse[scroll and click with the mouse]' \
    '--no-journal[keep no journal of the steps]' \
    '--no-startup[do not run the start-up script]' \
    '-h[show the options]' \
    '--help[show the options]' \
    '--version[show the version]' \
    '*:file:_files'
