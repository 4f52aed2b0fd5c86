-- Excel for Mac is sandboxed, and can start a program only through a script such as this one.
-- The launcher is written by "ftl excel install", and names the interpreter.
on startFtl(argumentText)
	set launcher to (POSIX path of (path to home folder)) & "Library/Application Support/ftl-desktop/excel-launcher"
	return do shell script "/bin/sh " & (quoted form of launcher) & " " & (quoted form of argumentText)
end startFtl
