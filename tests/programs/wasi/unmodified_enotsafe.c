// A program that knows nothing of IBM i sees ENOTSAFE as its number, 3524.
#include "check.h"

int main(void) {
    FAILS(open("/QDLS/DOC.TXT", O_WRONLY | O_CREAT, 0644), 3524);
    FAILS(open("/QSYS.LIB/NOTYPE", O_WRONLY | O_CREAT, 0644), 3014);
}
