/* Holds plan.xlsx as a spreadsheet program does, letting others only read it, until standard input ends. */
#include <stdio.h>
#include <windows.h>

int main(void) {
    HANDLE file = CreateFileA("plan.xlsx", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    puts(file == INVALID_HANDLE_VALUE ? "failed" : "held");
    fflush(stdout);
    getchar();
    return 0;
}
