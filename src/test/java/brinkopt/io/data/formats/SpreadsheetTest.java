package brinkopt.io.data.formats;

import brinkopt.io.data.DataFiles;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpreadsheetTest {
    private static final String PLAIN = "x,y,u,v\n0,0,1,2\n1,0,3,4\n0,1,5,6\n1,1,7,9\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "remark,x,y,u,v\n\"a\nb\",0,0,1,2\nc,1,0,3,4\nd,0,1,5,6\n\"\n\ne \"\"f\"\"\n\",1,1,7,9\n",
                "x;y;remark;u;v\r\n0;0;\"a\r\nb\";1;2\r\n1;0;\"c\n# d\";3;4\r\n0;1;e;5;6\r\n1;1;f;7;9\r\n",
                "x,y,u,v,remark\n0,0,1,2,\"a\nb\"\n1,0,3,4,c\n0,1,5,6,d\n1,1,7,9,\"e\n5 f\"\n",
                "\"u\n[m/s]\",\"v\n[m/s]\",\"x\n[m]\",\"y\n[m]\"\n1,2,0,0\n3,4,1,0\n5,6,0,1\n7,9,1,1\n",
                "x,y,u,v,remark\n0,0,1,2,a\n1,0,3,4,\"\n0,1,5,6,\"\n1,1,7,9,b\n",
                "pipe of 2\"\nu,v,x,y\nwindow of 1\"\n1,2,0,0\n3,4,1,0\n5,6,0,1\n7,9,1,1\n",
                "# \"run\nu,v,x,y\n# seven\"\n1,2,0,0\n3,4,1,0\n5,6,0,1\n7,9,1,1\n"
            })
    void quotedBreaksAndStrayQuotesLoseNoRow(String table) {
        DataFiles files = new DataFiles(folder);
        DataFiles.assertSame(files.read(PLAIN, 2), files.read(table, 2), table);
    }

    @Test
    void aRowOfTotalsIsNoMeasurement() {
        DataFiles files = new DataFiles(folder);
        String table = "probe,x,y,u,v\na,0,0,1,2\nb,1,0,3,4\nc,0,1,5,6\nd,1,1,7,9\nTotal,2,2,16,21\n";
        DataFiles.assertSame(files.read(PLAIN, 2), files.read(table, 2), table);
        files.assertNote("line 6 is a total");
    }

    @Test
    void errorsKeepTheirLineNumbers() {
        DataFiles files = new DataFiles(folder);
        String table = "remark,x,y,u,v\n\"a\nb\",0,0,1,2\nc,1,0,oops,4\nd,0,1,5,6\ne,1,1,7,9\n";
        files.assertRefused(files.write(table), 2, "line 4");
    }
}
