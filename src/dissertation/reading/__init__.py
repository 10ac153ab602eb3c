"""The one reader of users' tables and model files, for the commands and the restricted slots.

options    what a user can settle, and the columns that a caller wants
text       bytes to text, and text to rows
archives   a table that comes compressed
formats    rows of a workbook; columns of a Stata, SPSS, SAS or Parquet file
sheets     where the table lies among titles and footnotes
cells      one column before it has a type, and the spellings of "missing"
numbers    decimal marks, thousands, and signs for percent or a currency
codes      numbers that stand for missing values
dates      periods as numbers or dates
toml_files model files, and the options beside a restricted table
tables     `read_table`: typed and checked columns that know their rows
"""
