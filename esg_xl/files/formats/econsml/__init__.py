"""EconSML, the Society of Actuaries' XML format for scenarios, as we read its description.

declarations   what a file's first section declares, and the series name of each stored value
factories      stores curves in another form on request, and measures what that loses
base           what the writers of all layouts share, and what the readers share
own_layout     the writer and the reader of esg-xl's layout, whose schema is econsml.xsd
academy/       the writer and the reader of the layout of the Academy's workbook
opening        chooses the reader for a file
"""
