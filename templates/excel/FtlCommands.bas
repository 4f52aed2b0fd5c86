Attribute VB_Name = "FtlCommands"
' What the buttons do: each starts FTL Desktop in a process of its own, and returns at once.
Option Explicit

Public Const FTL_TITLE As String = "FTL Desktop"

Public Sub FtlSolve()
    FtlRun "solve"
End Sub

Public Sub FtlCheck()
    FtlRun "check"
End Sub

Public Sub FtlBid()
    FtlRun "bid"
End Sub

' Runs an action of "ftl excel run" on the active workbook.
Public Sub FtlRun(ByVal action As String)
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a tender first. If it is open in Protected View, click Enable Editing.", vbInformation, FTL_TITLE
    Else
        FtlLaunch action & " " & AsDigits(ActiveWorkbook.Name)
    End If
End Sub

' Four hexadecimal digits for each character, so that no shell or code page can misread a name.
Private Function AsDigits(ByVal text As String) As String
    Dim digits As String
    Dim position As Long
    For position = 1 To Len(text)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(text, position, 1))), 4)
    Next position
    AsDigits = digits
End Function
