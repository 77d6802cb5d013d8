// Go's runtime needs ProcessPrng from bcryptprimitives.dll, which Windows 10 has and Wine 8.0 lacks.
// test-wine.sh builds this stand-in for such a Wine. It is in no package.
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T length) {
    return RtlGenRandom(data, (ULONG)length);
}
