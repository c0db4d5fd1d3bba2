// Copies standard input to standard output, 128 KiB at a time, as GNU cat does.
#include <stdio.h>
#include <unistd.h>

int main(void) {
    static char data[128 << 10];
    for (ssize_t length, count; (length = read(0, data, sizeof data)) != 0;) {
        if (length < 0) return perror("read"), 1;
        for (ssize_t done = 0; done < length; done += count)
            if ((count = write(1, data + done, length - done)) < 0) return perror("write"), 1;
    }
}
