Attribute VB_Name = "FtlLauncher"
' Starts the interpreter that "ftl excel install" registered. Nothing in a workbook or its folder has a say.
Option Explicit

Private Const NOT_INSTALLED As String = "FTL Desktop is not installed for this user, or has moved. " & _
    "Run its installer again, or: ftl excel install"
Private Const USE_THE_APP As String = "Start the FTL Desktop app yourself: it can read this workbook while it is open."

#If Mac Then

Public Sub FtlLaunch(ByVal arguments As String)
    Dim answer As String
    On Error Resume Next
    answer = AppleScriptTask("ftl-desktop.applescript", "startFtl", arguments)
    On Error GoTo 0
    If answer <> "started" Then MsgBox NOT_INSTALLED & vbNewLine & vbNewLine & USE_THE_APP, vbExclamation, FTL_TITLE
End Sub

#Else

Public Sub FtlLaunch(ByVal arguments As String)
    Dim host As Object
    Dim interpreter As String
    On Error GoTo Blocked
    Set host = CreateObject("WScript.Shell")
    interpreter = Registered(host)
    If CreateObject("Scripting.FileSystemObject").FileExists(interpreter) Then
        ' -P keeps the current folder, which may be a customer's, out of Python's imports.
        host.Run """" & interpreter & """ -P -m ftl_desktop excel run " & arguments & _
            " --window=" & CStr(Application.Hwnd), 1, False
    Else
        MsgBox NOT_INSTALLED, vbExclamation, FTL_TITLE
    End If
    Exit Sub
Blocked:
    MsgBox "Windows did not let Excel start FTL Desktop (" & Err.Description & "). A security rule may forbid it." & _
        vbNewLine & vbNewLine & USE_THE_APP, vbExclamation, FTL_TITLE
End Sub

Private Function Registered(ByVal host As Object) As String
    On Error Resume Next
    Registered = host.RegRead("HKCU\Software\FTL Desktop\Interpreter")
End Function

#End If
