// Lists the root directory. With `--profile ibm-i --bare`, that is IBM i's.
#include <dirent.h>
#include <stdio.h>
#include <sys/types.h>

int main(void) {
    DIR *root = opendir("/");
    if (!root) {
        perror("opendir");
        return 1;
    }
    puts("contents of root:");

    struct dirent storage, *entry;
    int error;
    while ((error = readdir_r(root, &storage, &entry)) == 0 && entry) printf(" %s\n", entry->d_name);
    if (error) perror("readdir_r");
    closedir(root);
    return error != 0;
}
